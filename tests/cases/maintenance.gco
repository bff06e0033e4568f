# The solver places the outage.
link a <-> b bandwidth=10 delay=1
link a <-> c bandwidth=10 delay=1
link c <-> b bandwidth=10 delay=1
task work duration=2; time work.start in [1, 5]
outage: close a <-> b during=work
task live duration=8; time live.start == 0
task copy duration=3
bulk: flow a -> c during=copy throughput=8 delay=1
push
stream: flow a -> b during=live throughput=6
minimize makespan     # cost 0, makespan 8: the stream moves to the detour and back
pop
stream: flow a -> b during=live throughput=6 route=fixed
minimize makespan     # cost 0, makespan 11: it takes the detour throughout, and the copy waits
