# A rover's day on one battery. `battery`, `charge` and `draw` come from a plugin, so run it as
#   cargo run --example battery -- solve examples/battery.gco
event morning, noon, drive, drill, photo, uplink

battery main capacity=100 initial=40
charge main at=morning amount=50
charge main at=noon amount=80

sun:     { time morning == 8h; time noon == 12h }
journey: { draw main at=drive amount=60; prec drive < drill }

sample:  soft 5 draw main at=drill amount=70
report:  soft 4 { draw main at=uplink amount=30; time uplink >= 15h }
view:    soft 2 { draw main at=photo amount=30; time photo in [9h, 11h] }
early:   soft 1 time drive <= 7h

minimize    # cost 3: the rover waits for the sun, and takes no photo
