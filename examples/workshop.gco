# A joinery has three orders, one saw, one spray booth and two joiners.
# Times are working hours from Monday morning.
table orders from="data/furniture.csv"

resource saw
resource booth
resource joiners capacity=2

for o in orders {
  task cut[o.piece] duration=o.cut;     use saw during=cut[o.piece]; use joiners during=cut[o.piece]
  task build[o.piece] duration=o.build; use joiners during=build[o.piece] amount=o.builders
  task spray[o.piece] duration=o.spray; use booth during=spray[o.piece]
  prec cut[o.piece].end < build[o.piece].start
  prec build[o.piece].end < spray[o.piece].start

  # Glue has to cure before it is sprayed.
  if o.cure > 0 { glue[o.piece]: time spray[o.piece].start - build[o.piece].end >= o.cure }

  # What a late delivery costs, in tens of pounds off the bill.
  due[o.piece]: soft o.discount time spray[o.piece].end <= o.due
}

minimize makespan     # cost 11, makespan 16: only the table is on time
