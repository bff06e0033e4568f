# A day of an imaging satellite: which pictures to take, on which pass, and where to send them down.
# The fire and the flood matter most, and their pictures lose value with each hour that they wait.

# Contacts with two ground stations, and the lines from there to the control centre.
link sat -> svalbard bandwidth=300Mbps from=2:10  to=2:19
link sat -> svalbard bandwidth=300Mbps from=8:35  to=8:45
link sat -> svalbard bandwidth=300Mbps from=15:00 to=15:08
link sat -> troll    bandwidth=150Mbps from=5:52  to=6:01
link sat -> troll    bandwidth=150Mbps from=12:20 to=12:30
link svalbard -> control bandwidth=1Gbps
link troll    -> control bandwidth=200Mbps

# The camera takes four minutes to change its mode, and may turn by 100 degrees in all.
resource camera
setup camera time=4min
stock turning initial=100

fire_order: soft 90 {
  task fire duration=2min; use camera during=fire kind=infrared; take turning amount=30
  time fire.start in [1:32, 1:34] or fire.start in [11:15, 11:17]
  task fire_down duration=5min; flow sat -> control during=fire_down throughput=280Mbps
  prec fire.end < fire_down.start
}
flood_order: soft 70 {
  task flood duration=3min; use camera during=flood kind=visible; take turning amount=25
  time flood.start in [1:35, 1:37] or flood.start in [4:50, 4:52]
  task flood_down duration=8min; flow sat -> control during=flood_down throughput=140Mbps
  prec flood.end < flood_down.start
}
port_order: soft 30 {
  task port duration=1min; use camera during=port kind=visible; take turning amount=35
  time port.start in [7:58, 8:00]
  task port_down duration=4min; flow sat -> control during=port_down throughput=140Mbps
  prec port.end < port_down.start
}
crops_order: soft 20 {
  task crops duration=4min; use camera during=crops kind=infrared; take turning amount=20
  time crops.start in [11:20, 11:24]
  task crops_down duration=7min; flow sat -> control during=crops_down throughput=280Mbps
  prec crops.end < crops_down.start
}
fire_due:  soft 6/h time fire_down.end <= 3:00
flood_due: soft 3/h time flood_down.end <= 4:00

minimize makespan     # The crops go for lack of turning, and the flood comes down two hours late: cost 26.
why crops_order       # Keeping them costs 36, because the port goes instead.

# Troll loses its morning contact.
storm: close sat -> troll from=5:00 to=7:00
minimize makespan     # The flood waits for Svalbard: cost 34.15.
