# A stock is never below 0.
resource mixer
stock silo
task mix1 duration=4; use mixer during=mix1; give silo amount=30 at=mix1.end
task mix2 duration=4; use mixer during=mix2; give silo amount=30 at=mix2.end
task pack duration=2; take silo amount=50 at=pack.start
minimize makespan     # cost 0, makespan 10: packing needs both batches
sample: soft 2 take silo amount=6
gift: soft 3 take silo amount=7
minimize makespan     # cost 2, makespan 10: what is left is enough for one extra
