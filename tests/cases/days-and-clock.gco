# Days, weeks, sums and clock times.
task cure duration=1d
task ship duration=1w
task wrap duration=1h30min
time cure.start >= 9:00
prec cure.end < wrap.start
prec wrap.end < ship.start
minimize makespan     # cost 0, makespan 8d10h30min
