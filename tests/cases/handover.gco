# A flow may pass from one contact to the next at a moment.
link sat -> east bandwidth=500 to=10
link sat -> west bandwidth=500 from=10 to=20
link east -> base bandwidth=500
link west -> base bandwidth=500
task dump duration=15
push
free: soft 4 flow sat -> base during=dump throughput=300
minimize makespan     # cost 0, makespan 15
pop
pinned: soft 4 flow sat -> base during=dump throughput=300 route=fixed
minimize makespan     # cost 4, makespan 15: a fixed route fits neither contact
