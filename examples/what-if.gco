# A night's backups from a branch office to the data centre, and some questions about them.
# Times run from the start of the maintenance window. Try it line by line in the REPL.

link branch -> centre bandwidth=100Mbps

task database duration=3h
task mail     duration=2h
task files    duration=2h
copy_database:      flow branch -> centre during=database throughput=80Mbps
copy_mail:  soft 5  flow branch -> centre during=mail     throughput=60Mbps
copy_files: soft 2  flow branch -> centre during=files    throughput=50Mbps
window: horizon 6h

minimize              # cost 2: the files are not copied
why copy_files        # They could be, at cost 5, in place of the mail.
alternatives 2        # Those are the two ways out.

push                  # What if the auditors want the database by 2:30?
audit: time database.end <= 2.5h
minimize              # infeasible
explain               # The copy alone takes longer.
pop

push                  # What if the window were an hour longer?
retract window
longer: horizon 7h
minimize makespan     # cost 0, makespan 7h: one copy after another
pop

# What if we rent a second line, by way of the head office?
link branch -> head_office bandwidth=60Mbps
link head_office -> centre bandwidth=1Gbps
minimize makespan     # cost 0, makespan 4h
