# The motivating example of Chen, Zhang, Fang and Williams (2021).
# Four flows go from n1 to n2, directly or by way of n3. They cannot all go at once.

event ad_start, bc_start, b_end, c_end, ad_end

link n1 -> n2 bandwidth=500kbps delay=0.1s loss=0.1%
link n1 -> n3 bandwidth=500kbps delay=0.5s loss=0.1%
link n3 -> n2 bandwidth=500kbps delay=0.1s loss=1%

task ad start=ad_start end=ad_end duration=[30s, 60s]
task b  start=bc_start end=b_end  duration=[30s, 60s]
task c  start=bc_start end=c_end  duration=[30s, 60s]

# A and D must be sent. Dropping B costs 5, and dropping C costs 3.
A:        flow n1 -> n2 during=ad throughput=200kbps delay=1s   loss=0.5%
B: soft 5 flow n1 -> n2 during=b  throughput=360kbps delay=1s   loss=3%
C: soft 3 flow n1 -> n2 during=c  throughput=360kbps delay=0.3s loss=3%
D:        flow n1 -> n2 during=ad throughput=360kbps delay=1s   loss=3%

b_first:  prec b_end < ad_end
c_first:  prec c_end < ad_end
stagger:  time b_end - c_end >= 20s or c_end - b_end >= 20s
deadline: soft 1 horizon 70s

minimize              # cost 1: every flow is sent, and the deadline is missed

push                  # What if the deadline were firm?
retract deadline
firm: horizon 70s
minimize              # cost 3: C is dropped
pop

minimize makespan     # cost 1, makespan 80
