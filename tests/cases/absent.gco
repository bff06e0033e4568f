# A task that is left out binds nothing, and a group goes as a whole.
resource car
horizon 8
soft 5 task short duration=4
soft 1 task long duration=10
use car during=short; use car during=long
prec long.end < short.start
late: soft 7 time long.end <= 1
minimize makespan     # cost 1, makespan 4
order: soft 2 { task load duration=2; task drive duration=3; prec load.end < drive.start }
use car during=load; use car during=drive
minimize makespan     # cost 3, makespan 4
