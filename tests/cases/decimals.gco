# Arithmetic is exact, in any unit and far from zero.
event a, b, c
ab: time b - a == 0.1
bc: time c - b == 200ms
ac: soft 0.1 time c - a == 0.3
minimize              # cost 0
tight: soft 0.2 time c - a <= 0.299999
loose: soft 0.1 time c - a >= 0.300001
minimize              # cost 0.3
epoch: time a >= 1800000000
big1: soft 3000000000 time c <= 1h
big2: soft 3000000000 time b <= 90min
minimize makespan     # cost 6000000000.3, makespan 500000h0.3s

link x -> y bandwidth=0.3Mbps delay=0.1 loss=0.1%
link y -> z bandwidth=300kbps delay=0.2 loss=0.2%
task t start=a end=c
f: soft 1 flow x -> z during=t throughput=300000bps delay=0.3 loss=0.3%
minimize              # cost 6000000000.3: the flow fits exactly
