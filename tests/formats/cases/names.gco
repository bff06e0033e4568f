# Names that SMT-LIB reserves, or that could end a symbol or pass for another.
event "a b", a, b, "b c", c, "|) (exit)", "x\", "#1", true, makespan, größe
resource "; r"
link "n|1" -> "n 2" bandwidth=5
task "(assert false)" start="a b" end=c duration=2
task cost start=a end="b c" duration=3
"|": use "; r" during="(assert false)"
"#3": soft 2 use "; r" during=cost
not: soft 1 { flow "n|1" -> "n 2" during=cost throughput=3; flow "n|1" -> "n 2" during=cost throughput=3 }
soft 4 prec "a b" < c or "#1" < true
soft 0.5 prec "|) (exit)" < "x\" or makespan < größe
false: soft 3 horizon 4
minimize makespan     # cost 3, makespan 3
minimize "x\"         # cost 3, at time 0
