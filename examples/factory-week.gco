# A week at a paint factory. Each order is mixed in one of two mixers and then filled into cans.
origin 2027-03-01T00:00
table orders from="data/paint-orders.csv"
let mixers = [big_mixer, small_mixer]
let cooling = [1h, 1d]     # Paint cools for an hour, and must be in its cans within a day.

# Mixers run unattended. The filling line works by day, and is serviced once, when it suits.
for mixer in mixers { resource mixer }
for day in 2027-03-01..2027-03-04 { resource filler from=(day + 8:00) to=(day + 16:00) }
resource filler from=2027-03-05T08:00 to=2027-03-05T13:00
task service duration=3h; close filler during=service
time service.start in [2027-03-02T08:00, 2027-03-02T13:00] or service.start in [2027-03-03T08:00, 2027-03-03T13:00]

# The line is rinsed between colours, and for longer before white.
setup filler time=30min
for colour in distinct(orders.colour) where colour != "white" { setup filler colour -> white time=2h }

# Cans: some are in store, and a lorry brings more on Wednesday.
stock cans initial=900
event lorry; time lorry == 2027-03-03T10:00; give cans amount=1200 at=lorry

for o in orders {
  task mix[o.order]
  # Each mixer has a column with its time. An empty cell means that it cannot make the order.
  mixed[o.order]: any mixer in mixers where o[mixer] != "" {
    use mixer during=mix[o.order]; time mix[o.order].end - mix[o.order].start == o[mixer]
  }
  task fill[o.order] duration=o.filling
  use filler during=fill[o.order] kind=o.colour
  take cans amount=o.cans at=fill[o.order].start
  time fill[o.order].start - mix[o.order].end in cooling
  due[o.order]: soft o.fine/h time fill[o.order].end <= o.due
}

# A rush order that may be turned down.
rush_order: soft 400 {
  task mix[rush] duration=5h;  use small_mixer during=mix[rush]
  task fill[rush] duration=2h; use filler during=fill[rush] kind=red; take cans amount=200 at=fill[rush].start
  time fill[rush].start - mix[rush].end in cooling; time fill[rush].end <= 2027-03-03T16:00
}

minimize makespan     # The barn waits for the lorry and is two hours late: cost 20.

breakdown: close big_mixer to=2027-03-01T09:00
minimize makespan     # With the big mixer out, the hotel's paint misses Monday's shift: cost 1070.
