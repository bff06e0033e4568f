"""What people write by mistake works, or is refused by name."""

import math
from datetime import datetime, timedelta

import pytest

import gcdo

HOUR = timedelta(hours=1)


@pytest.fixture
def solver():
    solver = gcdo.Solver()
    solver.load("task a duration=2; task b duration=3; resource m; soft 1 task out duration=9; horizon 8")
    return solver


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (lambda a, b: a + 5 <= b, "b - a >= 5"),
        (lambda a, b: b >= 5 + a, "b - a >= 5"),
        (lambda a, b: b - 5 >= a, "b - a >= 5"),
        (lambda a, b: a <= b - 5, "b - a >= 5"),
        (lambda a, b: a + 7 - 1 <= b + 1, "b - a >= 5"),
        (lambda a, b: b - (a + 2) >= 3, "b - a >= 5"),
        (lambda a, b: a + 5 == b, "b - a == 5"),
        (lambda a, b: b == a + 5, "b - a == 5"),
        (lambda a, b: b.at(a), "b - a == 0"),
        (lambda a, b: a + 5 <= 30, "a <= 25"),
        (lambda a, b: a - 5 >= 30, "a >= 35"),
        (lambda a, b: a + 5 == 30, "a == 25"),
        (lambda a, b: a + HOUR <= b, "b - a >= 1h"),
        (lambda a, b: a + HOUR <= datetime(2027, 3, 1, 3), "a <= 2h"),
    ],
)
def test_an_event_plus_a_length_is_a_time(written, meant):
    built, loaded = gcdo.Solver(), gcdo.Solver()
    for solver in built, loaded:
        solver.load("origin 2027-03-01; event a, b")
    built.add(written(built.event("a"), built.event("b")))
    loaded.load(f"time {meant}")
    assert built.to_gco() == loaded.to_gco()


@pytest.mark.parametrize(
    ("error", "words", "slip"),
    [
        (TypeError, "None", lambda s, a: a.end <= None),
        (TypeError, "None", lambda s, a: a.end >= None),
        (TypeError, "None", lambda s, a: a.end.at(None)),
        (TypeError, "None", lambda s, a: a.duration <= None),
        (TypeError, "None", lambda s, a: a.end + 1 <= None),
        (TypeError, "None", lambda s, a: s.add_resource("r", None)),
        (TypeError, "None", lambda s, a: gcdo.Use("m", a, amount=None)),
        (TypeError, "<=", lambda s, a: a.end + 1 < a.start),
        (TypeError, "<=", lambda s, a: a.duration > 1),
        (TypeError, "not Event", lambda s, a: a.end + a.start),
        (TypeError, r"event.at\(other\)", lambda s, a: s.add(a.end == a.start)),
        (TypeError, r"Use\(resource, task\)", lambda s, a: gcdo.Use(a, gcdo.Resource("m"))),
        (TypeError, "per=1", lambda s, a: s.minimize(a.duration)),
        (TypeError, "task.end", lambda s, a: s.minimize(a)),
        (TypeError, "task.start", lambda s, a: s.minimize().time(a)),
        (TypeError, "not int", lambda s, a: s.replan(3)),
        (gcdo.InputError, "unknown event `typo`", lambda s, a: s.minimize().time("typo")),
        (gcdo.InputError, "`a.start`", lambda s, a: s.minimize().time("a")),
        (gcdo.InputError, "unknown task `typo`", lambda s, a: s.add(gcdo.Use("m", "typo"))),
    ],
)
def test_a_slip_is_named(solver, error, words, slip):
    with pytest.raises(error, match=words):
        slip(solver, solver.task("a"))


def test_what_has_one_meaning_works(solver):
    solver.add(gcdo.Use("m", "a") & gcdo.Use("m", "b") & (solver.event("a.end") <= math.inf))
    result = solver.minimize("makespan")
    assert (result.objective, result.time("out.start")) == (5, None)
    assert solver.replan(result.data).moved == []
    assert solver.verify(result).data["valid"] and solver.verify(result.data).data["valid"]
    assert repr(solver) == "<Solver 6 events, 3 tasks, 3 constraints>"


def test_a_name_finds_what_a_script_declared_with_the_same_accents():
    solver, name = gcdo.Solver(), "cafe\u0301"
    solver.load(f'task "{name}" duration=5; resource "{name}"; "{name}!": horizon 1')
    task = solver.task(name)
    solver.add(gcdo.Use(name, task))
    solver.retract(name + "!")
    result = solver.minimize()
    assert (result.time(task.end), result.time(name + ".end")) == (5, 5)
