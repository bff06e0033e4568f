"""A paint factory's day, from a CSV of orders: which to take, on which mixer, and when."""

import csv
from datetime import datetime, timedelta
from pathlib import Path

import gcdo

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
LITRES_A_MINUTE = {"big mixer": 5, "small mixer": 2.5}

solver = gcdo.Solver(origin=datetime(2027, 3, 1), timeout=60)
for mixer in LITRES_A_MINUTE:
    solver.add_resource(mixer, since=8 * HOUR, until=15 * HOUR)
    solver.add(gcdo.Setup(mixer, 20 * MINUTE), name=f"rinse {mixer}")
packer = solver.add_resource("packer", since=8 * HOUR, until=12 * HOUR)
solver.add_resource("packer", since=13 * HOUR, until=17 * HOUR)
resin = solver.add_stock("resin", initial=2200)

with Path(__file__).with_name("orders.csv").open(encoding="utf-8", newline="") as file:
    for row in csv.DictReader(file):
        order, litres = row["order"], int(row["litres"])
        mix = solver.add_task(f"mix {order}", optional=True)
        pack = solver.add_task(f"pack {order}", 30 * MINUTE, optional=True)
        work = mix.exists & pack.exists & mix.before(pack) & gcdo.Use(packer, pack)
        solver.add(work & gcdo.Take(resin, litres), name=order, weight=int(row["margin"]))
        solver.add(
            gcdo.any_of(
                gcdo.Use(mixer, mix, kind=row["colour"]) & (mix.duration == litres / speed * MINUTE)
                for mixer, speed in LITRES_A_MINUTE.items()
            )
        )
        on_time = pack.end <= datetime.fromisoformat(row["due"])
        solver.add(on_time, name=f"{order} late", weight=int(row["late_per_hour"]), per=HOUR)

result = solver.minimize()
print(f"{result.status}: cost {result.cost}, turning down {result.relaxed}")
for task in result.tasks:
    print(f"{task['start_date']:%H:%M} to {task['end_date']:%H:%M}  {task['name']:20} {task['uses'][0]}")

with solver.scope():
    solver.add(gcdo.Close("big mixer", until=11 * HOUR))
    print("with the big mixer down until 11:00: cost", solver.minimize().cost)
