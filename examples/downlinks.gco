# Three satellites pass over two ground stations, with more data than the passes can take.
# A downlink needs a dish, a pass that covers it, and a route on to mission control.

resource svalbard_dish
resource kiruna_dish

link svalbard -> control  bandwidth=200Mbps delay=40ms
link kiruna   -> control  bandwidth=100Mbps delay=20ms
link svalbard <-> kiruna  bandwidth=300Mbps delay=30ms

# The radar satellite is over Svalbard from minute 0 to 12, and again from 95 to 105.
# Its health data must come down, over a quick route, on the first pass.
task health duration=3min
time health.start in [0, 9min]
send_health: { use svalbard_dish during=health; flow svalbard -> control during=health throughput=2Mbps delay=50ms }

task sea_ice duration=8min
time sea_ice.start in [0, 4min] or sea_ice.start in [95min, 97min]
send_sea_ice: soft 6 { use svalbard_dish during=sea_ice; flow svalbard -> control during=sea_ice throughput=180Mbps }
fresh_ice: soft 2 time sea_ice.end <= 30min

# The optical satellite is over Kiruna from minute 2 to 13. The line from there is too narrow
# for its pictures, so they go round by Svalbard and compete with the ice charts.
task flood duration=7min
time flood.start in [2min, 6min]
send_flood: soft 9 { use kiruna_dish during=flood; flow kiruna -> control during=flood throughput=150Mbps }

task crops duration=6min
time crops.start in [2min, 7min]
send_crops: soft 3 { use kiruna_dish during=crops; flow kiruna -> control during=crops throughput=90Mbps }

# The weather satellite is over Kiruna from minute 48 to 58.
task soundings duration=9min
time soundings.start in [48min, 49min]
send_soundings: soft 5 { use kiruna_dish during=soundings; flow kiruna -> control during=soundings throughput=60Mbps }

minimize              # cost 5: the crop pictures are dropped, and the ice charts wait an orbit
