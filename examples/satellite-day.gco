# A day of an imaging satellite: which pictures to take, on which pass, and where to send them down.
# The fire and the flood matter most, and their pictures lose value with each hour that they wait.
table contacts from="data/contacts.csv"
table pictures from="data/pictures.csv"
table views from="data/views.csv"     # when each picture can be started

# Contacts with two ground stations, and the lines from there to the control centre.
for c in contacts { link sat -> c.station bandwidth=c.rate from=c.from to=c.to }
link svalbard -> control bandwidth=1Gbps
link troll    -> control bandwidth=200Mbps

# The camera takes four minutes to change its mode, and may turn by 100 degrees in all.
resource camera
setup camera time=4min
stock turning initial=100

for p in pictures {
  order[p.name]: soft p.value {
    task shoot[p.name] duration=p.length; use camera during=shoot[p.name] kind=p.mode; take turning amount=p.turning
    task send[p.name] duration=p.sending; flow sat -> control during=send[p.name] throughput=p.rate
    prec shoot[p.name].end < send[p.name].start
  }
  view[p.name]: any v in views where v.picture == p.name { time shoot[p.name].start in [v.from, v.to] }
  if p.due != "" { due[p.name]: soft p.hourly_loss/h time send[p.name].end <= p.due }
}

minimize makespan     # The crops go for lack of turning, and the flood comes down two hours late: cost 26.
why order[crops]      # Keeping them costs 36, because the port goes instead.

# Troll loses its morning contact.
storm: close sat -> troll from=5:00 to=7:00
minimize makespan     # The flood waits for Svalbard: cost 34.15.
