# One worker paints and the other inspects; the second is away until 5.
resource first
resource second
task away duration=5; time away.start == 0; use second during=away
task paint duration=2; task inspect duration=1
prec paint.end < inspect.start
choice painter in [one, two]
w1: when painter == one { use first during=paint; use second during=inspect }
w2: when painter != one { use second during=paint; use first during=inspect }
minimize makespan     # cost 0, makespan 6
wish: soft 1 pick painter == two
minimize makespan     # cost 0, makespan 8
