# An over-booked day. Each weight says how much it would hurt to let that thing go.
# Times are hours from midnight.

resource me

task stand_up duration=15min
time stand_up.start == 9h
attend_stand_up: soft 2 use me during=stand_up

task dentist duration=90min            # with the way there and back
time dentist.start == 8.5h or dentist.start == 14h
see_dentist: soft 6 use me during=dentist

task report duration=3h
time report.start >= 8.5h
write_report: use me during=report     # not soft: it has to be written today
report_by_noon: soft 3 time report.end <= 12h

task client duration=1h
time client.start in [10h, 11h]
meet_client: soft 8 use me during=client

task lunch duration=45min
time lunch.start in [11.5h, 13.5h]
eat_lunch: soft 4 use me during=lunch

task interview duration=1h
time interview.start == 15h
hold_interview: soft 5 use me during=interview

# The report must be sent before the school run.
task school_run duration=45min
time school_run.start == 16.25h
fetch_children: use me during=school_run
prec report.end < school_run.start

minimize              # cost 9: no stand-up, no lunch, and the report goes out after noon
why eat_lunch         # cost 10: lunch fits if the interview goes
