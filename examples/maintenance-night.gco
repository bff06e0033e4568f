# A night of work on a ring of four sites. Three links each need an outage, and the solver places them
# around a broadcast that must not change its path and two backups that can.
origin 2027-03-06T00:00+01:00

link paris  <-> lyon   bandwidth=10Gbps delay=5ms
link lyon   <-> geneva bandwidth=10Gbps delay=2ms
link geneva <-> basel  bandwidth=10Gbps delay=3ms
link basel  <-> paris  bandwidth=10Gbps delay=6ms

# The night crew has one shift. The contractor comes later, and sends a bill.
resource crew       from=0:30 to=5:00
resource contractor from=2:00 to=6:00
setup crew time=30min     # to drive from one job to the next

task splice  duration=90min; close paris <-> lyon   during=splice
task optics  duration=45min; close geneva <-> basel during=optics
task upgrade duration=1h;    close basel <-> paris  during=upgrade

use crew during=splice
use crew during=optics
choice upgrader in [ours, hired]
when upgrader == ours  { use crew during=upgrade }
when upgrader == hired { use contractor during=upgrade }
bill: soft 40 pick upgrader == ours

# Trading data flows all night, on any path.
task night duration=6h; time night.start == 0:00
trading: flow paris -> geneva during=night throughput=2Gbps delay=12ms

# The match is live, and a change of path would drop frames.
task match duration=2h; time match.start == 0:00
broadcast: flow paris -> lyon during=match throughput=4Gbps delay=8ms route=fixed

task ledger duration=2h; ledger_copy: flow lyon -> paris   during=ledger throughput=7Gbps
task mail   duration=3h; mail_copy:   flow geneva -> paris during=mail   throughput=6Gbps
ledger_due: soft 20/h time ledger.end <= 2:30
mail_due:   soft 10/h time mail.end <= 3:00

minimize              # Our crew does all three jobs, and the mail is 75 minutes late: cost 12.5.

# The crew has to leave an hour early.
early: close crew from=4:00
minimize              # The contractor does the upgrade: cost 52.5.
