# A joinery has three orders, one saw, one spray booth and two joiners.
# Times are working hours from Monday morning.

resource saw
resource booth
resource joiners capacity=2

task table.cut    duration=2;   use saw during=table.cut;     use joiners during=table.cut
task table.build  duration=4;   use joiners during=table.build amount=2
task table.spray  duration=3;   use booth during=table.spray
prec table.cut.end < table.build.start
prec table.build.end < table.spray.start

task chairs.cut   duration=3;   use saw during=chairs.cut;    use joiners during=chairs.cut
task chairs.build duration=5;   use joiners during=chairs.build
task chairs.spray duration=2;   use booth during=chairs.spray
prec chairs.cut.end < chairs.build.start
prec chairs.build.end < chairs.spray.start

task shelf.cut    duration=1;   use saw during=shelf.cut;     use joiners during=shelf.cut
task shelf.build  duration=2.5; use joiners during=shelf.build
task shelf.spray  duration=1.5; use booth during=shelf.spray
prec shelf.cut.end < shelf.build.start
prec shelf.build.end < shelf.spray.start

# The table's glue needs two hours to cure before it is sprayed.
glue: time table.spray.start - table.build.end >= 2

# What a late delivery costs, in tens of pounds off the bill.
table_due:  soft 12 time table.spray.end <= 12
chairs_due: soft 8  time chairs.spray.end <= 12
shelf_due:  soft 3  time shelf.spray.end <= 8

minimize makespan     # cost 11, makespan 16: only the table is on time
