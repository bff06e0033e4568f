# The earliest schedule is not the cheapest.
task cut duration=2; task weld duration=3
prec cut.end < weld.start
time weld.start in [10, 15]
span: soft 1/s time weld.end - cut.start <= 0
minimize cut.start    # cost 5, cut.start at 8
maximize cut.start    # cost 5, cut.start at 13
