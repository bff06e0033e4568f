"""Theories written in Python."""

import random
import runpy
import traceback
from decimal import Decimal
from itertools import permutations
from pathlib import Path

import pytest

import gcdo
from gcdo.testkit import audit
from gcdo.theory import (
    Booking,
    Capacity,
    Conflict,
    Consistent,
    Inconsistent,
    Kind,
    Level,
    Mistimed,
    Remark,
    Requirement,
    Spec,
    StatementError,
    Stopped,
    Theory,
    moment,
    overlap,
    shrink,
)

Zones = runpy.run_path(str(Path(__file__).parents[2] / "examples/python/zones.py"))["Zones"]

YARD = """task weld duration=3; task paint duration=2; day: horizon 4
hot: occupy hull during=weld kind=hot; fumes: soft 5 occupy hull during=paint kind=fumes"""


def solver_with(theory, script=YARD, **settings):
    solver = gcdo.Solver(theories=[theory], **settings)
    solver.load(script)
    return solver


@pytest.mark.parametrize("settings", [{}, {"search": "tree"}, {"search": "learning", "threads": 2}])
def test_a_theory_works_under_each_search_and_in_scopes(settings):
    solver = solver_with(Zones, **settings)
    with solver.scope():
        solver.retract("day")
        solver.load("task sand duration=1; occupy hull during=sand kind=dust")
        inside = solver.minimize("makespan")
    assert (inside.cost, inside.objective, len(inside.tasks)) == (0, 6, 3)
    assert solver.minimize().relaxed == ["fumes"]
    assert {"hot", "fumes", "day"} <= set(solver.why("fumes").conflict)


def test_the_example_passes_the_audit():
    rng = random.Random(1)
    for _ in range(4):
        stays = (
            f"soft {rng.randint(1, 9)} occupy z during={task} kind=k{rng.randrange(3)}" for task in "aab"
        )
        solver = solver_with(Zones, "task a duration=2; task b duration=2; horizon 3;" + ";".join(stays))
        assert audit(solver).least_cost == solver.minimize().cost


def test_the_audit_refutes_an_unsound_conflict_and_a_false_fact():
    class Hasty(Zones):
        def check(self, candidate):
            verdict = super().check(candidate)
            return (
                Inconsistent([Conflict([], it.owners) for it in verdict.conflicts])
                if verdict != Consistent()
                else verdict
            )

    class Crowded(Zones):
        def post(self):
            yield Capacity(1, [(owner, stay["during"], 1) for owner, stay in self.stays])

    class Rationed(Zones):
        def post(self):
            yield Level(1, [], [(owner, None, 1) for owner, _ in self.stays])

    assert audit(solver_with(Crowded)).facts > 0
    for theory, script in [(Hasty, YARD), (Crowded, YARD.replace("=fumes", "=hot")), (Rationed, YARD)]:
        with pytest.raises(gcdo.AuditError, match="unsound"):
            audit(solver_with(theory, script))


def test_the_optional_methods_are_heard():
    class Talkative(Zones):
        def check(self, candidate):
            verdict = super().check(candidate)
            rows = [
                {"stay": it, "of": [stay["during"]], "weight": candidate.weight(it) or 0}
                for it, stay in self.stays
            ]
            return Consistent("stays", rows) if verdict == Consistent() else verdict

        def propagate(self, partial):
            owners, together = (
                [owner for owner, _ in self.stays],
                overlap(stay["during"] for _, stay in self.stays),
            )
            if all(map(partial.keeps, owners)) and all(partial.implies(*pair) for pair in together):
                yield Conflict(together, owners)

        def explain(self, conflict, candidate):
            return f"{len(conflict.owners)} kinds meet"

        def warnings(self):
            yield Remark("mind the fumes", [self.stays[1][0]])

    solver = solver_with(Talkative)
    with pytest.warns(gcdo.ModelWarning, match="mind the fumes"):
        assert solver.minimize().records("stays")[1] == {"stay": "fumes", "of": ["paint"], "weight": 5}
    assert "2 kinds meet" in [reason["message"] for reason in solver.why("fumes").reasons]
    assert audit(solver).bounding_constraints > 0


class Booked(Zones):
    def __init__(self):
        super().__init__()
        self.held = {}

    def post(self):
        return [Booking(number, owner, stay["during"]) for number, (owner, stay) in enumerate(self.stays)]

    def rivals(self, booking, start, end):
        kind = self.stays[booking][1]["kind"]
        return [
            it
            for it, (other, since, until) in self.held.items()
            if other != kind and since < end and start < until
        ]

    def reserve(self, booking, start, end):
        assert booking not in self.held
        if fits := not Booked.rivals(self, booking, start, end):
            self.held[booking] = self.stays[booking][1]["kind"], start, end
        return fits

    def release(self, booking):
        del self.held[booking]


def busy_yard(tasks, seed):
    rng, lines = random.Random(seed), []
    for task in range(tasks):
        start, length = rng.randrange(tasks), rng.randint(2, 6)
        lines.append(
            f"soft {rng.randint(1, 9)} task t{task} duration={length}; time t{task}.start >= {start};"
            f"time t{task}.end <= {start + length + rng.randrange(6)};"
            f"occupy hull during=t{task} kind=k{rng.randrange(3)}"
        )
    return "\n".join(lines)


def test_with_bookings_a_full_plan_is_built_at_the_first_try():
    def refusals(theory):
        calls = []

        class Counted(theory):
            def check(self, candidate):
                verdict = super().check(candidate)
                calls.append(verdict == Consistent())
                if calls[-1] and sum(candidate.keeps(owner) for owner, _ in self.stays) > 30:
                    solver.cancel()
                return verdict

        solver = solver_with(Counted, busy_yard(100, 1))
        solver.minimize()
        return calls.count(False)

    assert refusals(Booked) == 0 < refusals(Zones)


@pytest.mark.parametrize("seed", range(3))
def test_bookings_are_only_hints(seed):
    rng, asked = random.Random(seed), []

    class Erratic(Booked):
        def reserve(self, booking, start, end):
            asked.append(booking)
            self.held[booking] = None
            return rng.random() < 0.7

        def rivals(self, booking, start, end):
            return [rng.randrange(100)]

    results = [solver_with(theory, busy_yard(40, seed)).minimize() for theory in (Zones, Booked, Erratic)]
    assert {(result.status, result.cost) for result in results} == {("optimal", results[0].cost)}
    assert asked


@pytest.mark.parametrize("last", [1, 700, 3000])
def test_few_bookings_are_tried_after_a_cancel(last):
    asked = []

    class Impatient(Booked):
        def reserve(self, booking, start, end):
            asked.append(booking)
            if len(asked) == last:
                solver.cancel()
            return super().reserve(booking, start, end)

    solver = solver_with(Impatient, busy_yard(600, 1))
    solver.minimize()
    assert last <= len(asked) < last + 300


@pytest.mark.parametrize("method", ["reserve", "release", "rivals"])
def test_an_exception_about_a_booking_surfaces(method):
    fragile = type("Fragile", (Booked,), {method: lambda *_: 1 / 0})
    solver = solver_with(fragile, busy_yard(100, 1))
    with pytest.raises(ZeroDivisionError):
        solver.minimize()
    solver.reset()
    assert solver.minimize().cost == 0


def test_a_plan_that_the_theory_rejects_is_withheld():
    class Doubtful(Zones):
        def verify(self, plan):
            yield Remark(
                f"weld lasts {plan.times[gcdo.Event('weld.end')] - plan.times[gcdo.Event('weld.start')]}"
            )

    with pytest.raises(gcdo.Error, match="weld lasts 3"):
        solver_with(Doubtful).minimize()


@pytest.mark.parametrize("lazily", [False, True])
def test_requirements_up_front_or_lazily(lazily):
    class Rests(Theory):
        statements = (Spec("rest", "", keys={"after": Kind.EVENT, "time": Kind.quantity("time")}),)

        def __init__(self):
            self.rests = []

        def read(self, keyword, fields, owner):
            self.rests.append((owner, fields["after"], fields["time"]))

        def pauses(self):
            for (owner, a, time), (other, b, _) in permutations(self.rests, 2):
                yield a, b, time, Requirement(b - a >= time, [owner, other], [(a, b)])

        def requirements(self):
            return [] if lazily else [pause for *_, pause in self.pauses()]

        def needs_times(self):
            return lazily

        def check(self, it):
            broken = [
                pause
                for a, b, time, pause in self.pauses()
                if it.times
                and all(map(it.keeps, pause.if_kept))
                and it.implies(a, b)
                and it.times[b] - it.times[a] < time
            ]
            return Mistimed(broken) if lazily and broken else Consistent()

    solver = solver_with(
        Rests, "event a, b, c; rest after=a time=1min; rest after=b time=0.5s; rest after=c time=7s"
    )
    assert solver.minimize("makespan").objective == 7.5
    assert audit(solver).requirements > 0


def test_fields_of_every_kind_arrive_and_a_refusal_has_its_place():
    seen = []

    class Reader(Theory):
        statements = (
            Spec(
                "gate",
                "",
                items={"name": Kind.declares("gate"), "ends": Kind.arrow("place", two_way=True)},
                optional={"opens": Kind.MOMENT, "most": Kind.limit(), "tolls": Kind.list_of(Kind.signed())},
                declaration=True,
            ),
        )

        def read(self, keyword, fields, owner):
            if fields.get("most") == 0:
                raise StatementError("nothing could pass", field="most")
            seen.append(dict(fields))

        def check(self, candidate):
            assert candidate.order == [moment(seen[0]["opens"])]
            return Consistent()

    solver = solver_with(Reader, "gate g a <-> b opens=10.5min most=inf tolls=[-0.1, 20]")
    assert seen[0] == {
        "name": "g",
        "ends": gcdo.Arrow("a", "b", True),
        "opens": 630,
        "most": Decimal("inf"),
        "tolls": [Decimal("-0.1"), 20],
    }
    solver.declare(gcdo.Statement("gate", **seen[0] | {"name": "h"}))
    assert seen[1] == seen[0] | {"name": "h"}
    with pytest.raises(gcdo.InputError, match="nothing could pass") as caught:
        solver.load("gate k a -> b most=0")
    assert caught.value.column > 14
    assert solver.check().status == "feasible"


@pytest.mark.parametrize("threads", [1, 2])
def test_an_exception_surfaces_with_its_traceback_and_the_solver_goes_on(threads):
    class Fragile(Zones):
        def read(self, keyword, fields, owner):
            {"hot": 0, "fumes": 0, "dust": 0}[fields["kind"]]
            super().read(keyword, fields, owner)

        def check(self, candidate):
            1 / (3 - len(self.stays))
            return super().check(candidate)

    solver = solver_with(Fragile, search="learning", threads=threads)
    before = solver.to_gco()
    with pytest.raises(KeyError, match="cold"):
        solver.load("task new; occupy hull during=new kind=cold")
    with pytest.raises(ZeroDivisionError) as caught, solver.scope():
        solver.load("occupy hull during=weld kind=dust")
        solver.minimize()
    assert traceback.extract_tb(caught.tb)[-1].line == "1 / (3 - len(self.stays))"
    assert (solver.to_gco(), solver.minimize().cost) == (before, 5)


@pytest.mark.parametrize("verdict", [True, Inconsistent([]), Stopped()])
def test_a_verdict_against_the_contract_is_an_error(verdict):
    class Faulty(Zones):
        def check(self, candidate):
            return verdict

    with pytest.raises(gcdo.TheoryError):
        solver_with(Faulty).minimize()


def test_a_slow_check_can_stop_and_a_candidate_is_not_for_keeping():
    kept = []

    class Slow(Zones):
        def check(self, candidate):
            kept.append(candidate)
            while not candidate.should_stop():
                solver.cancel()
            return Stopped()

    solver = solver_with(Slow)
    assert solver.minimize().status == "unknown"
    with pytest.raises(RuntimeError, match="during the call"):
        kept[0].should_stop()


def test_shrink_drops_the_earliest_first():
    assert shrink([1, 2, 5, 6], lambda amounts: sum(amounts) > 10) == [5, 6]
