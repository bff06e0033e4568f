table lifts from="lifts.csv"
resource crane
for l in lifts {
  task lift[l.cargo] duration=l.length
  use crane during=lift[l.cargo]
  due[l.cargo]: soft l.fine time lift[l.cargo].end <= l.due
}
minimize          # cost 2: the beams are late
why due[beams]    # keeping them on time costs 5, and the ship waits
