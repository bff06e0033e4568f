"""Each construct that is built from Python is the one that the language has."""

import math
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import pytest

import gcdo
from gcdo import Arrow, Close, Flow, Horizon, Setup, Take, Use


def loaded(script):
    solver = gcdo.Solver()
    solver.load(script)
    return solver


def test_the_core_language():
    solver = gcdo.Solver()
    a, b = solver.add_event("a"), solver.add_event("b")
    t = solver.add_task("t", (30, 60), start=a, end=b)
    u = solver.add_task("u", (5, None))
    solver.add_task("v", 2, start=b)
    solver.add_link("n1", "n2", 500, delay=0.1, loss=0.1)
    solver.add_link("n2", "n3", 700, both_ways=True)
    crane = solver.add_resource("crane", 2)
    solver.add((a < u.start) | (b > u.end))
    solver.add((b - a).between(30, 60), name="gap", weight=2)
    solver.add((b <= 100) | (b - u.start >= 20) | a.at(3))
    solver.add(t.before(u) & (a <= b) & (u.duration == 7))
    solver.add(Horizon(300))
    solver.add(Flow("n1", "n2", t, throughput=200, delay=1, loss=0.5, fixed=True))
    solver.add(Use(crane, t, amount=2) & (t.end <= 50), name="job", weight=4)
    solver.retract(solver.add(Horizon(1)))
    script = """
        event a, b; task t start=a end=b duration=[30, 60]; task u duration=[5, inf]; task v start=b duration=2
        link n1 -> n2 bandwidth=500 delay=0.1 loss=0.1%; link n2 <-> n3 bandwidth=700; resource crane capacity=2
        prec a < u.start or u.end < b
        gap: soft 2 time b - a in [30, 60]
        time b <= 100 or b - u.start >= 20 or a == 3
        { prec b < u.start; time b - a >= 0; time u.end - u.start == 7 }
        horizon 300
        flow n1 -> n2 during=t throughput=200 delay=1 loss=0.5% route=fixed
        job: soft 4 { use crane during=t amount=2; time b <= 50 }"""
    assert solver.to_gco() == loaded(script).to_gco()


def test_choices_absence_rates_windows_changeovers_and_stocks():
    solver = gcdo.Solver()
    t = solver.add_task("t", 3)
    crew, shift = solver.add_choice("crew", ["red", "blue"]), solver.add_choice("shift", ("day", "night"))
    line = solver.add_resource("line", since=8, until=12)
    solver.add_resource("line", since=13)
    contact = solver.add_link("sat", "madrid", 2, since=9, until=10)
    silo = solver.add_stock("silo", 10)
    solver.give(silo, 30, at=t.end)
    solver.add_task("lesson", 1, weight=5)
    road, air = solver.add_task("road", 4, optional=True), solver.add_task("air", 1, optional=True)
    solver.add(road.exists | air.exists)
    solver.add(crew.takes("blue") | shift.avoids("night"), weight=2)
    solver.add(
        Use(line, t, kind="white") | Horizon(9) & (t.end >= 2), when=crew.takes("red") & shift.avoids("day")
    )
    solver.add(t.end <= 16, name="late", weight=50, per=1)
    solver.add(Close(line, road) & Close(contact, since=1, until=3) & Close(Arrow("sat", "madrid"), air))
    solver.add(Setup(line, 30, kinds=("white", "black"), both_ways=True) & Setup("line", 5))
    solver.add(Take(silo, 5, at=t.start) & Take("silo", 1))
    script = """
        task t duration=3; choice crew in [red, blue]; choice shift in [day, night]
        resource line capacity=1 from=8 to=12; resource line capacity=1 from=13
        link sat -> madrid bandwidth=2 from=9 to=10; stock silo initial=10; give silo amount=30 at=t.end
        soft 5 task lesson duration=1
        { task road duration=4 } or { task air duration=1 }
        soft 2 pick crew == blue or shift != night
        when crew == red and shift != day { use line during=t amount=1 kind=white } or { horizon 9; time t.end >= 2 }
        late: soft 50/s time t.end <= 16
        { close line during=road; close sat -> madrid from=1 to=3; close sat -> madrid during=air }
        { setup line white <-> black time=30; setup line time=5 }
        { take silo amount=5 at=t.start; take silo amount=1 }"""
    assert solver.to_gco() == loaded(script).to_gco()


@pytest.mark.parametrize(
    ("time", "digits"),
    [
        (7, "7"),
        (0.1 + 0.2, "0.3"),
        (1e-9, "0.000000001"),
        (Decimal("123456789012345.000000001"), "123456789012345.000000001"),
        (Fraction(1, 8), "0.125"),
        (timedelta(days=200_000, microseconds=1), "17280000000.000001"),
        (datetime(2027, 3, 1, 9, 30), "34200"),
        (datetime(2027, 3, 1, 9, 30, tzinfo=timezone.utc), "37800"),
        (date(2027, 3, 2), "86400"),
    ],
)
def test_times_of_every_type_arrive_exactly(time, digits):
    solver = gcdo.Solver(origin=datetime(2027, 3, 1, tzinfo=timezone(timedelta(hours=1))))
    solver.add(solver.add_event("a").at(time))
    assert f'"times":{{"a":{digits}}}' in solver.minimize().to_json()


@pytest.mark.parametrize(
    "name", ["or", 'say "hi"; reset', "<b>&amp;", "näme 🙂", "7", "a\nb", "\x1b[2J", "makespan"]
)
def test_any_text_is_a_name(name):
    solver = gcdo.Solver()
    task = solver.add_task(name, 2)
    solver.add(Use(solver.add_resource(name), task))
    solver.add(task.end <= 1, name=name + "!", weight=1)
    result = solver.minimize(task.end)
    assert result.tasks == [{"name": name, "start": 0, "end": 2, "uses": [name]}]
    assert result.relaxed == [name + "!"]
    assert "<b>" not in result.to_svg() + result._repr_html_() + solver.why(name + "!")._repr_html_()
    assert "\x1b" not in str(result)


@pytest.mark.parametrize(
    ("error", "words", "change"),
    [
        (gcdo.InputError, "already declared", lambda s, t: s.add_task("t")),
        (gcdo.InputError, "positive", lambda s, t: s.add_task("u", weight=0)),
        (gcdo.InputError, "empty", lambda s, t: s.add_task("u", (3, 2), start=t.end)),
        (gcdo.InputError, "of its own", lambda s, t: s.add_task("u", start=t.end, weight=1)),
        (gcdo.InputError, "unknown event `x`", lambda s, t: s.add(t.end < gcdo.Event("x"))),
        (gcdo.InputError, "unknown resource", lambda s, t: s.add(Horizon(1) & Use("nothing", t))),
        (gcdo.InputError, "needs an origin", lambda s, t: s.add(t.end <= datetime(2027, 1, 1))),
        (gcdo.InputError, "NaN", lambda s, t: s.add(t.end <= math.nan)),
        (gcdo.InputError, "NaN", lambda s, t: s.add(t.end <= Decimal("nan"))),
        (gcdo.InputError, "10\\^15", lambda s, t: s.add(t.end <= 10**400)),
        (gcdo.InputError, "9 decimals", lambda s, t: s.add(t.end <= Fraction(1, 3))),
        (gcdo.InputError, "9 decimals", lambda s, t: s.add(t.end <= Decimal("1e-999999999"))),
        (gcdo.InputError, "needs a weight", lambda s, t: s.add(t.end <= 1, per=60)),
        (gcdo.InputError, "picks", lambda s, t: s.add(Horizon(1), when=t.end <= 1)),
        (gcdo.InputError, "group", lambda s, t: s.add((Horizon(1) | Horizon(2)) & Horizon(3))),
        (gcdo.InputError, "at least one", lambda s, t: s.add(gcdo.any_of([]))),
        (gcdo.InputError, "cannot pop", lambda s, t: s.pop()),
        (gcdo.InputError, "negative", lambda s, t: s.pop(-1)),
        (gcdo.InputError, "at least one", lambda s, t: s.alternatives(0)),
        (gcdo.InputError, "not a search", lambda s, t: s.configure(search="magic")),
        (gcdo.InputError, "timeout", lambda s, t: s.minimize(timeout=-1)),
        (TypeError, "event.at", lambda s, t: s.add(t.end == 3)),
        (TypeError, "<=", lambda s, t: s.add(t.end < 3)),
        (TypeError, "between", lambda s, t: s.add(1 <= t.end <= 3)),
        (TypeError, "not a date", lambda s, t: s.add_task("u", date(2027, 1, 1))),
        (TypeError, "not str", lambda s, t: s.add_task("u", "3h")),
        (TypeError, "not timedelta", lambda s, t: s.add_resource("r", timedelta(hours=1))),
        (AttributeError, "configure", lambda s, t: setattr(s, "timeout", 3)),
    ],
)
def test_a_refused_call_says_why_and_changes_nothing(error, words, change):
    solver = gcdo.Solver()
    task = solver.add_task("t", 1)
    with pytest.raises(error, match=words):
        change(solver, task)
    assert (solver.to_gco(), solver.depth) == ("task t duration=1\n", 0)


def test_a_bad_script_has_its_line_column_and_text():
    solver = loaded("event a")
    with pytest.raises(gcdo.InputError) as caught:
        solver.load("event b\nprec a < c  # soon\ntime d >= 1")
    error = caught.value
    assert (error.line, error.column, error.text) == (2, 10, "prec a < c  # soon")
    assert [mistake.line for mistake in error.mistakes] == [2, 3]
    assert solver.to_gco() == "event a\n"


def test_a_scope_is_undone_even_by_an_exception_and_its_handles_go_with_it():
    solver = loaded("event a")
    with pytest.raises(KeyError), solver.scope():
        gone = solver.add(Horizon(1))
        solver.push()
        raise KeyError
    assert solver.depth == 0
    heir = solver.add(Horizon(2))
    assert heir.name == gone.name
    with pytest.raises(gcdo.InputError, match="popped"):
        solver.retract(gone)
    assert "horizon 2" in solver.to_gco()


def test_a_scope_can_be_entered_within_itself_and_leaves_outer_ones_open():
    solver = loaded("event a")
    solver.push()
    scope = solver.scope()
    with scope:
        with scope:
            assert solver.depth == 3
        assert solver.depth == 2
        solver.pop()
    assert solver.depth == 1


def test_files_in_any_format_load_with_their_includes(tmp_path):
    (tmp_path / "shop.jsp").write_text("2 2\n0 3 1 2\n1 4 0 1\n")
    (tmp_path / "main.gco").write_text('include "shop.jsp"')
    solver = gcdo.Solver()
    solver.load_file(tmp_path / "main.gco")
    assert solver.minimize("makespan").objective == 6
    with pytest.raises(gcdo.InputError, match="no such file"):
        solver.load_file(tmp_path / "none.gco")
    with pytest.raises(gcdo.InputError, match="cannot include"):
        solver.load(f'include "{tmp_path / "main.gco"}"')


def test_timedeltas_are_printed_as_times():
    solver = gcdo.Solver()
    solver.add_task("t", timedelta(hours=1, minutes=30))
    assert solver.to_gco() == "task t duration=1h30min\n"
