# A flow may change route between stages, is never split, and is dropped once, for all its length.
link s -> t bandwidth=10 delay=1
link s -> m bandwidth=10 delay=1
link m -> t bandwidth=10 delay=1
task long duration=20
task first duration=10
task second duration=10
end: horizon 20
apart: prec first.end < second.start
bulk: soft 5 flow s -> t during=long throughput=10
direct: soft 3 flow s -> t during=first throughput=10 delay=1
feeder: soft 3 flow s -> m during=second throughput=10
minimize              # cost 0: bulk goes by m, then directly

blocker: soft 9 flow m -> t during=long throughput=1
minimize              # cost 3: direct is dropped

wide: soft 1 flow s -> t during=first throughput=15
minimize              # cost 4: no single path carries 15

push
link s -> k bandwidth=30
link k -> t bandwidth=30
minimize              # cost 0: new links void what was learned about the old network
pop
minimize              # cost 4: as before the push
