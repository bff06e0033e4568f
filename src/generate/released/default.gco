# gcdo generate --flows 10 --nodes 6 --links-per-node 5 --horizon 300 --seed 0
#   --link-bandwidth 500..1000 --link-delay 0.1..0.3 --link-loss 0.1..0.3
#   --throughput 600..1000 --delay 0.1..0.3 --loss 0.1..0.3 --duration 20..80 --gap 1..100
link n0 -> n1 bandwidth=535kbps delay=0.232s loss=0.244%
link n0 -> n2 bandwidth=676kbps delay=0.237s loss=0.297%
link n0 -> n3 bandwidth=502kbps delay=0.296s loss=0.194%
link n0 -> n4 bandwidth=545kbps delay=0.276s loss=0.279%
link n0 -> n5 bandwidth=511kbps delay=0.272s loss=0.269%
link n1 -> n0 bandwidth=635kbps delay=0.254s loss=0.222%
link n1 -> n2 bandwidth=714kbps delay=0.225s loss=0.159%
link n1 -> n3 bandwidth=851kbps delay=0.118s loss=0.197%
link n1 -> n4 bandwidth=747kbps delay=0.252s loss=0.223%
link n1 -> n5 bandwidth=959kbps delay=0.109s loss=0.21%
link n2 -> n0 bandwidth=734kbps delay=0.258s loss=0.272%
link n2 -> n1 bandwidth=545kbps delay=0.265s loss=0.116%
link n2 -> n3 bandwidth=973kbps delay=0.195s loss=0.144%
link n2 -> n4 bandwidth=621kbps delay=0.169s loss=0.256%
link n2 -> n5 bandwidth=615kbps delay=0.24s loss=0.132%
link n3 -> n0 bandwidth=698kbps delay=0.149s loss=0.139%
link n3 -> n1 bandwidth=778kbps delay=0.287s loss=0.249%
link n3 -> n2 bandwidth=997kbps delay=0.178s loss=0.254%
link n3 -> n4 bandwidth=867kbps delay=0.17s loss=0.147%
link n3 -> n5 bandwidth=654kbps delay=0.271s loss=0.137%
link n4 -> n0 bandwidth=888kbps delay=0.29s loss=0.297%
link n4 -> n1 bandwidth=845kbps delay=0.214s loss=0.122%
link n4 -> n2 bandwidth=671kbps delay=0.281s loss=0.235%
link n4 -> n3 bandwidth=631kbps delay=0.23s loss=0.246%
link n4 -> n5 bandwidth=693kbps delay=0.242s loss=0.296%
link n5 -> n0 bandwidth=767kbps delay=0.206s loss=0.229%
link n5 -> n1 bandwidth=979kbps delay=0.145s loss=0.143%
link n5 -> n2 bandwidth=554kbps delay=0.107s loss=0.25%
link n5 -> n3 bandwidth=543kbps delay=0.189s loss=0.263%
link n5 -> n4 bandwidth=943kbps delay=0.14s loss=0.286%
horizon 300s
task t0 duration=[42s, inf]
f0: flow n5 -> n1 during=t0 throughput=737kbps delay=0.284s loss=0.291%
task t1 duration=[52s, inf]
f1: soft 1 flow n2 -> n3 during=t1 throughput=956kbps delay=0.25s loss=0.226%
task t2 duration=[70s, inf]
f2: soft 1 flow n1 -> n2 during=t2 throughput=666kbps delay=0.228s loss=0.241%
task t3 duration=[60s, inf]
f3: soft 1 flow n1 -> n5 during=t3 throughput=870kbps delay=0.11s loss=0.262%
task t4 duration=[33s, inf]
f4: soft 1 flow n1 -> n5 during=t4 throughput=733kbps delay=0.277s loss=0.247%
task t5 duration=[78s, inf]
f5: flow n5 -> n1 during=t5 throughput=953kbps delay=0.257s loss=0.297%
task t6 duration=[38s, inf]
f6: soft 1 flow n2 -> n3 during=t6 throughput=630kbps delay=0.211s loss=0.241%
task t7 duration=[34s, inf]
f7: soft 1 flow n1 -> n3 during=t7 throughput=687kbps delay=0.281s loss=0.283%
task t8 duration=[32s, inf]
f8: soft 1 flow n3 -> n2 during=t8 throughput=996kbps delay=0.194s loss=0.289%
task t9 duration=[58s, inf]
f9: soft 1 flow n5 -> n1 during=t9 throughput=889kbps delay=0.149s loss=0.176%
gap0: time t8.start - t6.start in [0, 6s]
gap1: time t7.start - t9.start in [0, 1s]
minimize
