# Keywords are names wherever no keyword can stand, and each kind of thing has its own namespace.
event time, start, link, makespan, "or", "doors open", "say ""hi""", 出発, h
task task start=start end=link duration=1 h
time: time time - start >= 5
prec: soft 2 prec "or" < "doors open" or
                  "say ""hi""" < 出発
resource task
use: use task during=task
link link -> link.2 bandwidth=1
time makespan in [
  7,   # a list may run over lines
  8]
time h >= 9

  or h - start >= 10000
minimize makespan     # cost 0, makespan 1h
minimize "makespan"   # cost 0, makespan at 0:00:07
minimize h            # cost 0, h at 0:00:09
