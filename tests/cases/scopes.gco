# A pop undoes declarations and retractions, and frees their names for other uses.
minimize makespan     # cost 0, makespan 0: no events at all
event a
late: soft 3 time a >= 10
early: soft 2 time a <= 5
minimize              # cost 2
push
event b
retract early, late
push
early: time b - a == 4
minimize b            # cost 0, b at 4
pop 2
task b duration=6
minimize makespan     # cost 2, makespan 10
push
horizon 5
check                 # infeasible
reset
event b
early: soft 7 horizon -1
minimize              # cost 7
