#!/usr/bin/env python3
"""A model that joins two tables, against the flat script that `save` writes for it. Both are only loaded.

Exits with 1 if the model takes over 1.5 times the flat script's time or memory, or if ten times the rows cost
over 15 times as much.
"""

import random
import tempfile
from pathlib import Path

from harness import product, setup
from harness.table import Table

MOST_AGAINST_FLAT, MOST_FOR_TEN_TIMES = 1.5, 15

# Three statements for each order, and one more for a third of them.
MODEL = """origin 2027-03-01
table orders from="orders.csv"
table routes from="routes.csv"
for line in distinct(routes.line) { resource line }
for o in orders, r in routes where r.product == o.product {
  task make[o.id] duration=(o.units * r.pace)
  use r.line during=make[o.id] kind=r.family
  due[o.id]: soft o.fine/h time make[o.id].end <= o.due
  if o.release != "" { time make[o.id].start >= o.release }
}
"""


def write(folder: Path, rows: int) -> None:
    rng = random.Random(rows)
    products = [f"P{n}" for n in range(rows)]
    routes = (
        f"{name},L{rng.randrange(50)},F{rng.randrange(20)},{rng.randint(1, 40) / 4}\n" for name in products
    )
    (folder / "routes.csv").write_text("Product,Line,Family,Pace (min)\n" + "".join(routes))

    def order(n: int) -> str:
        day = f"2027-{rng.randint(4, 12):02}-{rng.randint(1, 28):02}"
        release = f"{day} 06:00" if n % 3 == 0 else ""
        return (
            f"O{n},{rng.choice(products)},{rng.randint(1, 60)},{release},{day} 16:00,{rng.randint(1, 90)}\n"
        )

    (folder / "orders.csv").write_text(
        "Id,Product,Units,Release,Due,Fine\n" + "".join(map(order, range(rows)))
    )
    (folder / "model.gco").write_text(MODEL)


def load(binary: Path, script: Path) -> tuple[float, float]:
    """The seconds of the whole process, and its peak in megabytes in a run of its own."""
    line = f'include "{script}"; quit\n'
    with product.saved(line) as path:
        seconds = product.run(binary, ["solve", str(path)]).seconds
    with product.session(binary, []) as session:
        session.ask(f'include "{script}"; reset; check')
        return seconds, session.megabytes("VmHWM")


def main() -> bool:
    parser = setup.parser(__doc__)
    parser.add_argument("--rows", type=int, default=30_000, help="of each table; a tenth is measured too")
    parser.add_argument("--repeats", type=int, default=3, help="the least of these runs counts")
    options = parser.parse_args()
    binary, figures = setup.binary(options.binary), []
    headings = "rows", "statements", "seconds", "flat", "ratio", "peak MB", "flat", "ratio"
    table = Table(f"{setup.hardware()}.", *headings)
    for rows in options.rows // 10, options.rows:
        with tempfile.TemporaryDirectory() as name:
            model, flat = Path(name) / "model.gco", Path(name) / "flat.gco"
            write(Path(name), rows)
            with product.saved(f'include "{model}"; save "{flat}"; quit') as path:
                product.run(binary, ["solve", str(path)])
            runs = [(*load(binary, model), *load(binary, flat)) for _ in range(options.repeats)]
            seconds, peak, flat_seconds, flat_peak = (min(column) for column in zip(*runs, strict=True))
            statements = flat.read_text().count("\n")
        table.row(
            rows, statements, seconds, flat_seconds, seconds / flat_seconds, peak, flat_peak, peak / flat_peak
        )
        figures.append((seconds, peak, max(seconds / flat_seconds, peak / flat_peak)))
    (few_seconds, few_megabytes, _), (seconds, peak, against_flat) = figures
    growth = seconds / few_seconds, peak / few_megabytes
    print("\nTen times the rows: {:.1f} times the time, and {:.1f} times the memory.".format(*growth))
    return bool(against_flat > MOST_AGAINST_FLAT or max(growth) > MOST_FOR_TEN_TIMES)


if __name__ == "__main__":
    setup.run(main)
