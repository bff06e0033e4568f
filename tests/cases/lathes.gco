# Each job takes the fast or the slow lathe.
resource fast
resource slow
task a; task b; task c
ma: { use fast during=a; time a.end - a.start == 3 } or { use slow during=a; time a.end - a.start == 5 }
mb: { use fast during=b; time b.end - b.start == 4 } or { use slow during=b; time b.end - b.start == 8 }
mc: { use fast during=c; time c.end - c.start == 5 } or { use slow during=c; time c.end - c.start == 6 }
minimize makespan     # cost 0, makespan 7: a and b on the fast one, c on the slow one
