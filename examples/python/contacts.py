"""A contact plan: which of a satellite's downloads fit its passes over two ground stations."""

from datetime import datetime, timedelta, timezone

import gcdo

MINUTE = timedelta(minutes=1)
MBPS = 1000


def at(hour: int, minute: int) -> datetime:
    return datetime(2027, 3, 1, hour, minute, tzinfo=timezone.utc)


solver = gcdo.Solver(origin=at(0, 0))
for station, rises, sets in [("Kiruna", at(9, 0), at(9, 10)), ("Svalbard", at(9, 8), at(9, 20))]:
    solver.add_link("satellite", station, 100 * MBPS, delay=0.02, since=rises, until=sets)
    solver.add_link(station, "archive", 1000 * MBPS, delay=0.03)

for name, minutes, megabits, worth in [("radar", 15, 80, 9), ("optical", 8, 60, 4), ("health", 12, 5, 20)]:
    download = solver.add_task(name, minutes * MINUTE, weight=worth)
    solver.add(gcdo.Flow("satellite", "archive", download, throughput=megabits * MBPS, delay=0.1))

result = solver.minimize()
print(f"{result.status}: cost {result.cost}, leaving {result.relaxed}")
for leg in result.routes:
    print(f"{leg['start_date']:%H:%M} to {leg['end_date']:%H:%M}  {' -> '.join(leg['path'])}")
print("keeping optical costs", solver.why("optical").cost)
