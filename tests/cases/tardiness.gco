# Paying by the hour. Flat weights would make one job 12 hours late.
resource press
task a duration=2h;  use press during=a; da: soft 1/h time a.end <= 2h
task b duration=2h;  use press during=b; db: soft 1/h time b.end <= 3h
task c duration=10h; use press during=c; dc: soft 1/h time c.end <= 13h
minimize              # cost 2: a, b, c is late by 0 + 1 + 1 hours
dd: soft 1/h time a.end <= 100min
minimize              # cost 2.333333333: a third has no finite decimal form
