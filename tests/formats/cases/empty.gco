# With no events, no horizon is broken.
minimize              # cost 0
never: soft 1 horizon -1
minimize makespan     # cost 0, makespan 0
event a
minimize a            # cost 1, a at 0
