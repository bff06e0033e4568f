# gcdo generate --flows 15 --nodes 7 --links-per-node 3 --horizon 50 --seed 18446744073709551615
#   --link-bandwidth 500..1000 --link-delay 0.1..0.3 --link-loss 0.1..0.3
#   --throughput 0.5..900 --delay 0.5..1 --loss 0.7..0.7 --duration 20..80 --gap 1..100
link n0 -> n1 bandwidth=812kbps delay=0.221s loss=0.134%
link n0 -> n3 bandwidth=601kbps delay=0.285s loss=0.121%
link n0 -> n6 bandwidth=629kbps delay=0.193s loss=0.188%
link n1 -> n2 bandwidth=818kbps delay=0.121s loss=0.189%
link n1 -> n4 bandwidth=774kbps delay=0.172s loss=0.154%
link n1 -> n6 bandwidth=796kbps delay=0.133s loss=0.257%
link n2 -> n0 bandwidth=543kbps delay=0.28s loss=0.12%
link n2 -> n1 bandwidth=899kbps delay=0.132s loss=0.215%
link n2 -> n3 bandwidth=991kbps delay=0.276s loss=0.191%
link n3 -> n0 bandwidth=700kbps delay=0.197s loss=0.193%
link n3 -> n4 bandwidth=526kbps delay=0.171s loss=0.284%
link n3 -> n5 bandwidth=630kbps delay=0.168s loss=0.214%
link n4 -> n0 bandwidth=782kbps delay=0.186s loss=0.288%
link n4 -> n3 bandwidth=824kbps delay=0.231s loss=0.273%
link n4 -> n5 bandwidth=642kbps delay=0.242s loss=0.13%
link n5 -> n3 bandwidth=566kbps delay=0.121s loss=0.124%
link n5 -> n4 bandwidth=851kbps delay=0.258s loss=0.117%
link n5 -> n6 bandwidth=693kbps delay=0.131s loss=0.192%
link n6 -> n0 bandwidth=632kbps delay=0.125s loss=0.226%
link n6 -> n2 bandwidth=860kbps delay=0.255s loss=0.174%
link n6 -> n5 bandwidth=856kbps delay=0.247s loss=0.198%
horizon 50s
task t0 duration=[21s, inf]
f0: flow n0 -> n3 during=t0 throughput=16.5kbps delay=0.722s loss=0.7%
task t1 duration=[25s, inf]
f1: soft 1 flow n3 -> n0 during=t1 throughput=156kbps delay=0.563s loss=0.7%
task t2 duration=[23s, inf]
f2: soft 1 flow n3 -> n1 during=t2 throughput=244.5kbps delay=0.937s loss=0.7%
task t3 duration=[37s, inf]
f3: soft 1 flow n6 -> n4 during=t3 throughput=441kbps delay=0.86s loss=0.7%
task t4 duration=[42s, inf]
f4: soft 1 flow n6 -> n4 during=t4 throughput=4.5kbps delay=0.806s loss=0.7%
task t5 duration=[50s, inf]
f5: flow n0 -> n3 during=t5 throughput=606.5kbps delay=0.727s loss=0.7%
task t6 duration=[48s, inf]
f6: soft 1 flow n2 -> n4 during=t6 throughput=188.5kbps delay=0.865s loss=0.7%
task t7 duration=[31s, inf]
f7: soft 1 flow n1 -> n4 during=t7 throughput=84kbps delay=0.787s loss=0.7%
task t8 duration=[41s, inf]
f8: soft 1 flow n0 -> n3 during=t8 throughput=685.5kbps delay=0.827s loss=0.7%
task t9 duration=[47s, inf]
f9: soft 1 flow n5 -> n4 during=t9 throughput=99kbps delay=0.524s loss=0.7%
task t10 duration=[46s, inf]
f10: flow n0 -> n3 during=t10 throughput=202.5kbps delay=1s loss=0.7%
task t11 duration=[35s, inf]
f11: soft 1 flow n0 -> n4 during=t11 throughput=4kbps delay=0.673s loss=0.7%
task t12 duration=[30s, inf]
f12: soft 1 flow n3 -> n0 during=t12 throughput=426.5kbps delay=0.505s loss=0.7%
task t13 duration=[45s, inf]
f13: soft 1 flow n0 -> n6 during=t13 throughput=72.5kbps delay=0.526s loss=0.7%
task t14 duration=[33s, inf]
f14: soft 1 flow n2 -> n5 during=t14 throughput=627.5kbps delay=0.824s loss=0.7%
gap0: time t7.start - t11.start in [0, 18s]
gap1: time t9.start - t11.start in [0, 74s]
gap2: time t3.end - t1.end in [0, 4s]
minimize
