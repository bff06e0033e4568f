"""People, rooms and days."""

import math
from collections.abc import Iterator

from .draw import DAY, HOUR, Draw, any_of

MORNING = 9 * HOUR


def talks(draw: Draw) -> Iterator[str]:
    """Talks in rooms that are all alike, in a day that may be too short."""
    rooms, lengths = draw.rng.randint(2, 4), draw.durations(20, 90)
    end = MORNING + draw.share(sum(lengths) / rooms, 0.85, 1.1, 15)
    goal = draw.rng.choice(["fit", "most", "shortest"])
    yield f"resource rooms capacity={rooms}"
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        needs = (
            f"use rooms during=t{i}; {draw.window(f't{i}', MORNING, DAY * 2 if goal == 'shortest' else end)}"
        )
        if goal == "most":
            yield from draw.optional(f"t{i}", length, weight, needs)
        else:
            yield f"task t{i} duration={draw.time(length)}; {needs}"
    yield "minimize makespan" if goal == "shortest" else "minimize"


def timetable(draw: Draw) -> Iterator[str]:
    """Lessons need a class, a teacher and a room, around lunch."""
    classes, teachers, rooms = draw.rng.randint(2, 4), draw.rng.randint(3, 5), draw.rng.randint(2, 3)
    lesson = draw.rng.choice([45, 50, 60])
    lengths = [lesson * draw.rng.choice([1, 1, 1, 2]) for _ in range(draw.size)]
    end = MORNING + HOUR + draw.share(sum(lengths) / min(classes, rooms), 0.8, 1.15, 30)
    yield f"resource rooms capacity={rooms}"
    yield from (f"resource class{c}" for c in range(classes))
    yield from (f"resource teacher{t}" for t in range(teachers))
    yield from draw.closed("rooms", rooms, [(12 * HOUR, 13 * HOUR)])
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        people = f"use class{i % classes} during=t{i}; use teacher{draw.rng.randrange(teachers)} during=t{i}"
        needs = f"{people}; use rooms during=t{i}; {draw.window(f't{i}', MORNING, end)}"
        yield from draw.optional(f"t{i}", length, 2 * weight, needs)
        if draw.chance(0.25):
            yield f"morning{i}: soft 1 time t{i}.end <= {draw.time(12 * HOUR)}"


def meetings(draw: Draw) -> Iterator[str]:
    """Meetings of a few people, in one of the rooms that are large enough."""
    rooms, people, lengths = draw.rng.randint(2, 4), draw.rng.randint(6, 14), draw.durations(30, 120)
    end = MORNING + draw.share(sum(lengths) / rooms, 0.8, 1.3, 30)
    yield from (f"resource room{r}" for r in range(rooms))
    yield from (f"resource person{p}" for p in range(people))
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        yield f"soft {weight} task t{i} duration={draw.time(length)}; {draw.window(f't{i}', MORNING, end)}"
        yield from (
            f"use person{p} during=t{i}" for p in draw.rng.sample(range(people), draw.rng.randint(1, 3))
        )
        smallest = draw.rng.choice([0, 0, draw.rng.randrange(rooms)])
        yield any_of(f"where{i}", (f"use room{r} during=t{i}" for r in range(smallest, rooms)))


def nights(draw: Draw) -> Iterator[str]:
    """Jobs that cannot span a night."""
    crews, lengths, day = draw.rng.choice([1, 1, 2]), draw.durations(90, 300), 8 * HOUR
    days = math.ceil(draw.share(sum(lengths) / crews, 0.85, 1.2) / day)
    goal = draw.rng.choice(["fit", "most", "shortest"])
    days = draw.size if goal == "shortest" and draw.has_calendars else days
    if draw.has_calendars and draw.chance():
        for d in range(days):
            yield f"resource crew capacity={crews} from={draw.time(d * DAY)} to={draw.time(d * DAY + day)}"
    else:
        yield f"resource crew capacity={crews}"
        yield from draw.closed("crew", crews, ((d * DAY + day, (d + 1) * DAY) for d in range(days - 1)))
    yield from [f"horizon {draw.time((days - 1) * DAY + day)}"] * (goal != "shortest")
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        if goal == "most":
            yield from draw.optional(f"t{i}", length, weight, f"use crew during=t{i}")
        else:
            yield f"task t{i} duration={draw.time(length)}; use crew during=t{i}"
    yield "minimize makespan" if goal == "shortest" else "minimize"


def shifts(draw: Draw) -> Iterator[str]:
    """Jobs for one to three hands, whose number changes with the shift; overtime has a price."""
    lengths, hands = draw.durations(30, 150), [draw.rng.choice([1, 1, 2, 3]) for _ in range(draw.size)]
    crews = [draw.rng.randint(3, 5), draw.rng.randint(2, 4), 3]
    shift = draw.share(sum(map(math.prod, zip(lengths, hands))) / sum(crews[:2]), 0.85, 1.1, 30)
    for index, crew in enumerate(crews):
        until = f" to={draw.time((index + 1) * shift)}" * (index < 2)
        yield f"resource hands capacity={crew} from={draw.time(index * shift)}{until}"
    by_the_hour = draw.chance()
    for i, (length, amount, weight) in enumerate(zip(lengths, hands, draw.weights())):
        yield f"task t{i} duration={draw.time(length)}; use hands during=t{i} amount={amount}"
        yield from [f"in_time{i}: soft {weight} time t{i}.end <= {draw.time(2 * shift)}"] * (not by_the_hour)
    yield from [f"overtime: {draw.rate(30)} horizon {draw.time(2 * shift)}"] * by_the_hour


def roster(draw: Draw) -> Iterator[str]:
    """Fixed shifts go to nurses, who rest after each, work only so many, and have wishes."""
    nurses, per_day = draw.rng.randint(3, 6), draw.rng.randint(3, 5)
    quota = math.ceil(draw.size / nurses) - draw.chance(0.4)
    yield from (f"resource nurse{n}; stock quota{n} initial={quota}" for n in range(nurses))
    for i in range(draw.size):
        start = i // per_day * DAY + (6 + 8 * (i % per_day % 3)) * HOUR
        yield f"task t{i} duration={draw.time(19 * HOUR)}; time t{i}.start == {draw.time(start)}"
        yield f"choice who{i} in [{', '.join(f'n{n}' for n in range(nurses))}, agency]"
        for n in range(nurses):
            yield f"duty{i}_{n}: when who{i} == n{n} {{ use nurse{n} during=t{i}; take quota{n} amount=1 }}"
        yield f"own_staff{i}: soft 5 pick who{i} != agency"
        if draw.chance():
            yield f"wish{i}: soft 1 pick who{i} {draw.rng.choice(['==', '!='])} n{draw.rng.randrange(nurses)}"


def staffing(draw: Draw) -> Iterator[str]:
    """The fewest people for a day's jobs: each one who can stay at home saves a wage."""
    lengths, most = draw.durations(45, 180), draw.rng.randint(10, 16)
    day, is_windowed = draw.rng.choice([6, 8]) * HOUR, draw.chance()
    yield f"resource staff capacity={most}; task day duration={draw.time(day)}; time day.start == 0"
    yield from (f"home{p}: soft 1 use staff during=day" for p in range(most))
    for i, length in enumerate(lengths):
        first = draw.rng.randrange(0, day - length + 1, 30) * is_windowed
        last = min(day, first + length + 2 * HOUR) if is_windowed else day
        yield f"task t{i} duration={draw.time(length)}; {draw.window(f't{i}', first, last)}"
        yield f"use staff during=t{i} amount={draw.rng.choice([1, 1, 1, 2])}"


def appointments(draw: Draw) -> Iterator[str]:
    """Patients can come in the morning, the afternoon or both; some wish for an hour."""
    doctors, lengths = draw.rng.randint(1, 3), draw.durations(15, 45)
    half = max(HOUR, draw.share(sum(lengths) / doctors / 2, 0.8, 1.15, 15))
    sessions = [(MORNING, MORNING + half), (MORNING + half + HOUR, MORNING + 2 * half + HOUR)]
    yield f"resource doctors capacity={doctors}"
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        free = draw.rng.choice([sessions, sessions, sessions[:1], sessions[1:]])
        starts = " or ".join(f"t{i}.start in [{draw.time(a)}, {draw.time(b - length)}]" for a, b in free)
        yield from draw.optional(f"t{i}", length, 3 * weight, f"use doctors during=t{i}; time {starts}")
        if draw.chance(0.3):
            yield f"wish{i}: soft 1 time t{i}.start == {draw.time(draw.rng.randrange(*free[0], 30))}"


def bookings(draw: Draw) -> Iterator[str]:
    """More requests than courts, with little play in their times."""
    courts, lengths, play = draw.rng.randint(1, 3), draw.durations(30, 120), draw.rng.choice([0, 30, 120])
    day = draw.share(sum(lengths) / courts, 0.4, 0.8, 30)
    yield f"resource courts capacity={courts}"
    for i, (length, weight) in enumerate(zip(lengths, draw.weights())):
        first = MORNING + draw.rng.randrange(0, day, 30)
        needs = f"use courts during=t{i}; {draw.window(f't{i}', first, first + length + play)}"
        yield from draw.optional(f"t{i}", length, weight, needs)


def backups(draw: Draw) -> Iterator[str]:
    """Transfers from a few sites through one uplink, in one night."""
    sites, lengths = draw.rng.randint(2, 4), draw.durations(20, 120)
    rates = draw.rng.choices(draw.rng.choice([[40], [30, 50], [20, 40, 60]]), k=draw.size)
    yield "link hub -> vault bandwidth=100Mbps"
    yield from (f"link site{s} -> hub bandwidth={draw.rng.choice([60, 100])}Mbps" for s in range(sites))
    night = draw.share(sum(map(math.prod, zip(lengths, rates))) / 100, 0.8, 1.3)
    yield f"horizon {draw.time(max(night, *lengths))}"
    for i, (length, rate, weight) in enumerate(zip(lengths, rates, draw.weights())):
        flow = f"flow site{i % sites} -> vault during=t{i} throughput={rate}Mbps"
        yield from draw.optional(f"t{i}", length, weight, flow)


SHAPES = talks, timetable, meetings, nights, shifts, roster, staffing, appointments, bookings, backups
