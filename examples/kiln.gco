# A pot is fired three times. For the kiln plugin: cargo run --example kiln -- solve examples/kiln.gco
resource chamber
kiln big cooling=30s
task bisque duration=8h; use chamber during=bisque; fire big during=bisque degrees=1000
task glaze duration=10h; use chamber during=glaze; fire big during=glaze degrees=1240
task lustre duration=4h; use chamber during=lustre; fire big during=lustre degrees=760
prec bisque.end < glaze.start; prec glaze.end < lustre.start

# A neighbour's tiles go in if all is still done in 27 hours.
tiles: soft 5 { task tiles duration=1h; use chamber during=tiles; fire big during=tiles degrees=1100 }
horizon 27h
minimize makespan
