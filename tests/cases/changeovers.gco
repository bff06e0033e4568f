# Light to dark is quick.
resource line
task t1 duration=2; task t2 duration=2; task t3 duration=2
use line during=t1 kind=white; use line during=t2 kind=grey; use line during=t3 kind=black
setup line time=1
setup line grey -> white time=7
setup line black -> white time=8
setup line black -> grey time=3
minimize makespan     # cost 0, makespan 8: 2 + 1 + 2 + 1 + 2
prec t2.end < t1.start; prec t3.end < t1.start
minimize makespan     # cost 0, makespan 15: white is last
