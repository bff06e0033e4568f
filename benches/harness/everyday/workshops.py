"""Machines, orders and materials."""

import itertools
from collections.abc import Iterator

from .draw import HOUR, Draw, any_of


def jobs(draw: Draw, lengths: list[int], resource: str) -> Iterator[str]:
    for i, length in enumerate(lengths):
        yield f"task t{i} duration={draw.time(length)}; use {resource} during=t{i}"


def due_dates(draw: Draw, load: float) -> list[int]:
    """One for all, a few, or one each."""
    dates = [draw.share(load, 0.3, 0.95, 15) for _ in range(draw.rng.choice([1, 3, 100]))]
    return draw.rng.choices(dates, k=draw.size)


def late_jobs(draw: Draw) -> Iterator[str]:
    """A late job has a price, however late it is."""
    machines, lengths, has_releases = draw.rng.choice([1, 1, 2]), draw.durations(10, 120), draw.chance(0.3)
    yield f"resource press capacity={machines}"
    yield from jobs(draw, lengths, "press")
    for i, (due, weight) in enumerate(zip(due_dates(draw, sum(lengths) / machines), draw.weights())):
        yield f"due{i}: soft {weight} time t{i}.end <= {draw.time(due)}"
        yield from [f"time t{i}.start >= {draw.time(draw.share(due, 0, 0.6))}"] * has_releases


def tardiness(draw: Draw) -> Iterator[str]:
    """Each hour late has a price; with no due dates, each hour of waiting."""
    machines, lengths, is_waiting = draw.rng.choice([1, 1, 2]), draw.durations(10, 120), draw.chance(0.25)
    yield f"resource press capacity={machines}"
    yield from jobs(draw, lengths, "press")
    for i, (due, weight) in enumerate(zip(due_dates(draw, 1.2 * sum(lengths) / machines), draw.weights())):
        yield f"late{i}: {draw.rate(weight)} time t{i}.end <= {draw.time(0 if is_waiting else due)}"


def earliness(draw: Draw) -> Iterator[str]:
    """Deliveries at a dock, where early costs too."""
    docks, lengths = draw.rng.choice([1, 1, 2]), draw.durations(10, 60)
    day, is_even = draw.share(sum(lengths) / docks, 1, 2, 30), draw.chance()
    yield f"resource dock capacity={docks}"
    yield from jobs(draw, lengths, "dock")
    for i, weight in enumerate(draw.weights()):
        wish = draw.time(HOUR + draw.rng.randrange(0, day, 15))
        if is_even:
            yield f"wish{i}: {draw.rate(weight)} time t{i}.start == {wish}"
        else:
            yield f"early{i}: {draw.rate(1)} time t{i}.start >= {wish}"
            yield f"late{i}: {draw.rate(2 * weight)} time t{i}.start <= {wish}"


def machines(draw: Draw) -> Iterator[str]:
    """Each job goes to one of some machines, which are alike or differ in speed."""
    count, lengths = draw.rng.randint(2, 4), draw.durations(20, 120)
    paces = [draw.rng.choice([2, 3, 4]) for _ in range(count)] if draw.chance() else [2] * count
    yield from (f"resource m{m}" for m in range(count))
    is_picky = draw.chance(0.4)
    for i, length in enumerate(lengths):
        able = sorted(draw.rng.sample(range(count), draw.rng.randint(1, count) if is_picky else count))
        times = {m: length * paces[m] // 2 for m in able}
        yield f"task t{i} duration=[{draw.time(min(times.values()))}, {draw.time(max(times.values()))}]"
        ways = (
            f"use m{m} during=t{i}; time t{i}.end - t{i}.start == {draw.time(t)}" for m, t in times.items()
        )
        yield any_of(f"on{i}", ways)
    yield "minimize makespan"


def orders(draw: Draw) -> Iterator[str]:
    """Orders of two steps, each taken whole or turned down."""
    count = draw.size // 2
    cuts, welds = draw.durations(20, 90, count), draw.durations(20, 90, count)
    yield f"resource saw; resource welders capacity={draw.rng.randint(1, 2)}"
    yield f"horizon {draw.time(draw.share(sum(cuts), 0.6, 1, 30) + HOUR)}"
    for i, (cut, weld, weight) in enumerate(zip(cuts, welds, draw.weights(count))):
        tasks = f"task cut{i} duration={draw.time(cut)}; task weld{i} duration={draw.time(weld)}"
        needs = f"use saw during=cut{i}; use welders during=weld{i}; time weld{i}.start - cut{i}.end >= 0"
        order = f"order{i}: soft {weight}"
        yield f"{order} {{ {tasks}; {needs} }}" if draw.has_calendars else f"{tasks}; {order} {{ {needs} }}"


def changeovers(draw: Draw) -> Iterator[str]:
    """Batches of a few colours on one line, which is cleaned between colours."""
    colours, lengths = (
        ["white", "yellow", "red", "blue", "black"][: draw.rng.randint(2, 5)],
        draw.durations(15, 90),
    )
    yield "resource line"
    if draw.chance():
        yield f"setup line time={draw.time(draw.rng.choice([10, 15, 30]))}"
    else:
        for a, b in itertools.permutations(colours, 2):
            yield f"setup line {a} -> {b} time={draw.time(draw.rng.choice([15, 20, 25, 30]))}"
    has_dates = draw.chance()
    for i, (length, due) in enumerate(zip(lengths, due_dates(draw, 1.6 * sum(lengths)))):
        yield f"task t{i} duration={draw.time(length)}; use line during=t{i} kind={draw.rng.choice(colours)}"
        yield from [f"due{i}: soft 1 time t{i}.end <= {draw.time(due)}"] * has_dates
    yield "minimize" if has_dates else "minimize makespan"


def stocks(draw: Draw) -> Iterator[str]:
    """Packing takes from a silo that mixing fills."""
    mixes = draw.size // 3
    lengths = draw.durations(15, 60, draw.size - mixes)
    amounts = draw.rng.choices(draw.rng.choice([[10], [10, 20], [5, 10, 15, 25]]), k=len(lengths))
    batch = -(-sum(amounts) // mixes)
    yield f"resource mixer; resource packers capacity={draw.rng.randint(1, 2)}"
    yield f"stock silo initial={draw.rng.choice([0, 10, 30])}"
    for m, length in enumerate(draw.durations(30, 120, mixes)):
        yield f"task mix{m} duration={draw.time(length)}; use mixer during=mix{m}"
        yield f"give silo amount={batch} at=mix{m}.end"
    yield from jobs(draw, lengths, "packers")
    yield from (f"take silo amount={amount} at=t{i}.start" for i, amount in enumerate(amounts))
    yield "minimize makespan"


def budget(draw: Draw) -> Iterator[str]:
    """Repairs that compete for money and for time."""
    crews, lengths = draw.rng.randint(1, 3), draw.durations(30, 240)
    prices = draw.rng.choices(draw.rng.choice([[100], [100, 250], list(range(50, 500, 10))]), k=draw.size)
    yield f"resource crews capacity={crews}; stock money initial={draw.share(sum(prices), 0.4, 0.8, 10)}"
    yield f"horizon {draw.time(max(*lengths, draw.share(sum(lengths) / crews, 0.5, 1, 30)))}"
    for i, (length, price, weight) in enumerate(zip(lengths, prices, draw.weights())):
        yield f"task t{i} duration={draw.time(length)}"
        yield f"repair{i}: soft {weight} {{ use crews during=t{i}; take money amount={price} }}"


def project(draw: Draw) -> Iterator[str]:
    """Steps that wait for others and share two trades."""
    capacities = [draw.rng.randint(2, 5) for _ in range(2)]
    yield from (f"resource trade{r} capacity={capacity}" for r, capacity in enumerate(capacities))
    links = draw.rng.choice([0.3, 0.8])
    for i, length in enumerate(draw.durations(60, 480)):
        trade = draw.rng.randrange(2)
        yield f"task t{i} duration={draw.time(length)}"
        yield f"use trade{trade} during=t{i} amount={draw.rng.randint(1, min(3, capacities[trade]))}"
        if i and draw.chance(links):
            yield f"time t{i}.start - t{draw.rng.randrange(i)}.end >= 0"
    yield "minimize makespan"


def line(draw: Draw) -> Iterator[str]:
    """Dishes pass the same stations in turn, and some cannot wait between them."""
    stations = draw.rng.randint(2, 3)
    count, wait = draw.size // stations, draw.rng.choice(["inf", "inf", "0", draw.time(10)])
    for s in range(stations):
        yield f"resource station{s} capacity={draw.rng.choice([1, 1, 2])}"
        for i, length in enumerate(draw.durations(5, 45, count)):
            yield f"task t{i}_{s} duration={draw.time(length)}; use station{s} during=t{i}_{s}"
            yield from [f"time t{i}_{s}.start - t{i}_{s - 1}.end in [0, {wait}]"] * bool(s)
    yield "minimize makespan"


def servicing(draw: Draw) -> Iterator[str]:
    """Each machine stops once for a fitter, at a time to be chosen."""
    count = draw.rng.randint(2, 3)
    lengths = draw.durations(20, 120, draw.size - count)
    day = sum(lengths) // count
    yield "resource fitter"
    for m in range(count):
        first = draw.share(day, 0.2, 0.5, 15)
        yield f"resource m{m}; task service{m} duration={draw.time(HOUR)}; use fitter during=service{m}"
        yield draw.window(f"service{m}", first, first + draw.rng.choice([2, 3]) * HOUR)
        yield f"{'close' if draw.has_calendars else 'use'} m{m} during=service{m}"
    for i, length in enumerate(lengths):
        able = range(count) if draw.has_calendars else [i % count]
        yield f"task t{i} duration={draw.time(length)}"
        yield any_of(f"on{i}", (f"use m{m} during=t{i}" for m in able))
    yield "minimize makespan"


SHAPES = (
    late_jobs,
    tardiness,
    earliness,
    machines,
    orders,
    changeovers,
    stocks,
    budget,
    project,
    line,
    servicing,
)
