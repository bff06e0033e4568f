# Tasks may touch a window's ends, and moments count for no makespan.
resource bench capacity=2 from=8h to=12h
resource bench capacity=1 from=13h to=17h
resource bench capacity=1 from=40h to=41h
task a duration=4h; task b duration=4h; task c duration=4h
use bench during=a; use bench during=b; use bench during=c
minimize makespan     # cost 0, makespan 17h: two fit the morning
close bench from=16h to=17h
check                 # infeasible
