# The second window opens 25 hours after the origin, and is the only one long enough.
origin 2027-03-01T08:00Z
resource dish from=2027-03-01T09:00 to=2027-03-01T10:30
resource dish from=2027-03-02T10:00+01:00 to=2027-03-03
task track duration=2h
use dish during=track
minimize makespan     # cost 0, makespan 27h
