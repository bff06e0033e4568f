# A week at a paint factory. Each order is mixed in one of two mixers and then filled into cans.
origin 2027-03-01T00:00

# Mixers run unattended. The filling line works by day, and is serviced once, when it suits.
resource big_mixer
resource small_mixer
resource filler from=2027-03-01T08:00 to=2027-03-01T16:00
resource filler from=2027-03-02T08:00 to=2027-03-02T16:00
resource filler from=2027-03-03T08:00 to=2027-03-03T16:00
resource filler from=2027-03-04T08:00 to=2027-03-04T16:00
resource filler from=2027-03-05T08:00 to=2027-03-05T13:00
task service duration=3h; close filler during=service
time service.start in [2027-03-02T08:00, 2027-03-02T13:00] or service.start in [2027-03-03T08:00, 2027-03-03T13:00]

# The line is rinsed between colours, and for longer before white.
setup filler time=30min
setup filler red -> white time=2h
setup filler blue -> white time=2h

# Cans: some are in store, and a lorry brings more on Wednesday.
stock cans initial=900
event lorry; time lorry == 2027-03-03T10:00; give cans amount=1200 at=lorry

task mix_hotel;  task fill_hotel  duration=5h; use filler during=fill_hotel  kind=white
task mix_school; task fill_school duration=3h; use filler during=fill_school kind=blue
task mix_barn;   task fill_barn   duration=4h; use filler during=fill_barn   kind=red
task mix_clinic; task fill_clinic duration=4h; use filler during=fill_clinic kind=white
take cans amount=500 at=fill_hotel.start; take cans amount=300 at=fill_school.start
take cans amount=400 at=fill_barn.start;  take cans amount=400 at=fill_clinic.start

hotel:  { use big_mixer during=mix_hotel;    time mix_hotel.end - mix_hotel.start == 10h }
     or { use small_mixer during=mix_hotel;  time mix_hotel.end - mix_hotel.start == 18h }
school: { use big_mixer during=mix_school;   time mix_school.end - mix_school.start == 6h }
     or { use small_mixer during=mix_school; time mix_school.end - mix_school.start == 11h }
barn:   { use big_mixer during=mix_barn;     time mix_barn.end - mix_barn.start == 8h }
     or { use small_mixer during=mix_barn;   time mix_barn.end - mix_barn.start == 14h }
clinic: { use big_mixer during=mix_clinic;   time mix_clinic.end - mix_clinic.start == 8h }

# Paint cools for an hour, and must be in its cans within a day.
time fill_hotel.start - mix_hotel.end in [1h, 1d];   time fill_school.start - mix_school.end in [1h, 1d]
time fill_barn.start - mix_barn.end in [1h, 1d];     time fill_clinic.start - mix_clinic.end in [1h, 1d]

hotel_due:  soft 50/h time fill_hotel.end  <= 2027-03-01T16:00
school_due: soft 20/h time fill_school.end <= 2027-03-02T12:00
barn_due:   soft 10/h time fill_barn.end   <= 2027-03-03T12:00
clinic_due: soft 30/h time fill_clinic.end <= 2027-03-04T12:00

# A rush order that may be turned down.
rush: soft 400 {
  task mix_rush duration=5h;  use small_mixer during=mix_rush
  task fill_rush duration=2h; use filler during=fill_rush kind=red; take cans amount=200 at=fill_rush.start
  time fill_rush.start - mix_rush.end in [1h, 1d]; time fill_rush.end <= 2027-03-03T16:00
}

minimize makespan     # The barn waits for the lorry and is two hours late: cost 20.

breakdown: close big_mixer to=2027-03-01T09:00
minimize makespan     # With the big mixer out, the hotel's paint misses Monday's shift: cost 1070.
