"""Queries, and what their answers hold."""

import copy
import json
import random
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest

import gcdo

CRANE = """resource crane; task unload duration=40; task lift duration=30
use crane during=unload; use crane during=lift
ship: soft 5 time unload.end <= 45; beams: soft 2 time lift.end <= 60"""


@pytest.fixture
def solver():
    solver = gcdo.Solver()
    solver.load(CRANE)
    return solver


def test_a_result_is_the_commands(solver):
    result = solver.minimize("makespan")
    assert (result.status, result.cost, result.objective, result.relaxed) == ("optimal", 2, 70, ["beams"])
    assert result.time(solver.task("lift").start) == 40
    command = [str(Path(sys.executable).with_name("gcdo")), "solve", "-"]

    def printed(*flags):
        return subprocess.check_output([*command, *flags], input=CRANE + "\nminimize makespan", text=True)

    assert json.loads(printed("--json")) | {"stats": 0} == result.data | {"stats": 0}
    assert printed() == f"{result}\n"
    assert subprocess.run(command, input=b"oops", capture_output=True).returncode == 1
    assert solver.verify(result.to_json(), "makespan").data["valid"]


def test_why_alternatives_and_explain(solver):
    why = solver.why("beams")
    assert (why.cost, why.relaxed, why.complete, why.times["lift.start"]) == (5, ["ship"], True, 0)
    assert [each["cost"] for each in solver.alternatives(5).alternatives] == [2, 5]
    assert solver.explain().conflict == []
    with solver.scope():
        solver.add(gcdo.Horizon(20), name="day")
        result = solver.check()
        assert (result.status, result.cost, result.lower_bound, result.tasks) == (
            "infeasible",
            None,
            None,
            [],
        )
        assert "day" in solver.explain().conflict
        assert "day" in solver.why("ship").conflict
        with pytest.raises(gcdo.InputError, match="no plan"):
            result.to_svg()
        assert "infeasible" in result._repr_html_()


def test_a_conflict_has_its_cause_and_its_repairs(solver):
    assert solver.why("beams").difference["gives_way"] == ["ship"]
    assert {fix.get("constraint"): fix["by"] for fix in solver.repair("beams").repairs}["lift"] == 10
    with solver.scope():
        solver.add(gcdo.Horizon(65), name="day")
        explanation, found = solver.explain(), solver.repair()
    assert (explanation.cause["needed"], explanation.cause["available"]) == (70, 65)
    amounts = {fix.get("constraint") or fix["declaration"]: fix["by"] for fix in found.repairs}
    assert (amounts["day"], amounts["crane"], found.complete) == (5, 1, True)
    assert "day" in str(found)


def test_replanning_moves_the_least_from_any_baseline():
    script = "resource room; task a duration=5; task b duration=5; use room during=a; use room during=b"
    solver, other = gcdo.Solver(), gcdo.Solver()
    solver.load(script)
    assert solver.replan().moved == []
    before = solver.minimize("makespan")
    outage = gcdo.Close("room", until=3)
    solver.add(outage)
    other.load(script)
    other.add(outage)
    for after in (solver.replan(), solver.replan(before), other.replan(before.to_json())):
        assert [(each["name"], each["to"]["start"]) for each in after.moved] == [
            (before.tasks[0]["name"], 10)
        ]
    assert before.moved == []


def test_decisions_and_the_latest_time():
    solver = gcdo.Solver()
    task, crew = solver.add_task("t", 10), solver.add_choice("crew", ["red", "blue"])
    solver.add(solver.choice("crew").avoids("red"))
    solver.add(gcdo.Horizon(5) | gcdo.Horizon(20), name="limit", when=crew.takes("blue"))
    solver.add(task.end <= 7, name="late", weight=0.1, per=1)
    extra = solver.add_task("extra", 99, weight=1)
    result = solver.maximize(task.start)
    assert (result.cost, result.objective, result.time(extra.start)) == (1.3, 0, None)
    assert (result.choices, result.chosen, result.missed) == ({"crew": "blue"}, {"limit": 1}, {"late": 3})


def test_records_are_data_frames_and_numpy_numbers_are_numbers():
    solver = gcdo.Solver(origin=pandas.Timestamp("2027-03-01 08:00"))
    solver.add_link("a", "b", pandas.Series([10]).iloc[0], since=pandas.Timestamp("2027-03-01 09:00"))
    task = solver.add_task("send", pandas.Timedelta(minutes=5))
    solver.add(gcdo.Flow("a", "b", task, throughput=pandas.Series([0.1], dtype="float32").iloc[0]), name="f")
    result = solver.minimize("makespan")
    tasks, routes = pandas.DataFrame(result.tasks), pandas.DataFrame(result.routes)
    assert list(tasks.end - tasks.start) == [300]
    assert list(tasks.end_date - tasks.start_date) == [timedelta(minutes=5)]
    assert routes[["flow", "path", "start_date"]].values.tolist() == [
        ["f", ["a", "b"], datetime(2027, 3, 1, 9)]
    ]
    for missing in (pandas.NaT, pandas.NA):
        with pytest.raises((gcdo.InputError, TypeError)):
            solver.add(task.end <= missing)


def test_the_package_does_not_import_pandas():
    subprocess.run([sys.executable, "-c", "import gcdo, sys; assert 'pandas' not in sys.modules"], check=True)


def test_a_result_draws_itself(solver):
    result = solver.minimize()
    assert "unload" in "".join(ElementTree.fromstring(result._repr_svg_()).itertext())
    assert "<img" in result._repr_html_() and "unload" in result.chart(60) and "unload" in result.to_csv()
    assert repr(result) == "<Result optimal: cost 2>"


def test_an_answer_outlives_whatever_its_solver_does_next():
    solver, rng, answers = gcdo.Solver(), random.Random(1), []
    for step in range(700):
        match rng.randrange(8):
            case 0:
                solver.push()
            case 1 | 2:
                solver.pop(min(solver.depth, 1))
            case 3 if step % 7 == 0:
                solver.run(f"reset; task r{step} duration=1") if step % 3 == 0 else solver.reset()
            case 4:
                solver.load(f"task t{step} duration={step}")
            case 5:
                solver.add_task(f"t{step}", step, weight=1)
            case 6:
                names = {line.split("task ")[1].split()[0] for line in solver.to_gco().splitlines()}
                answers.append((solver.minimize(), names))
    del solver
    assert len(answers) > 50
    for result, names in answers:
        assert {task["name"] for task in result.tasks} == names


def test_a_copy_goes_its_own_way(solver):
    solver.minimize()
    twin = copy.deepcopy(solver)
    twin.retract("ship")
    assert (twin.minimize().cost, solver.minimize().cost) == (0, 2)


def test_run_gives_each_answer_and_knows_the_last_plan(solver):
    solver.minimize()
    plan, why = solver.run("show plan; why beams")
    assert (plan.data["cost"], why.data["cost"]) == (2, 5)
    assert "ship" in str(why)


def test_a_warning_comes_once_at_the_callers_line(solver):
    solver.add(gcdo.Use("crane", solver.task("lift"), amount=3), weight=1)
    with pytest.warns(gcdo.ModelWarning, match="crane") as caught:
        solver.minimize()
    assert [warning.filename for warning in caught] == [__file__]
    assert len(solver.minimize().warnings) == 1


def test_exports(solver):
    assert "assert-soft" in solver.to_smt2("makespan") and "digraph" in solver.to_dot()


@pytest.mark.parametrize("weight", ["3", "0.1", "999999999999.3", "1000000000000000"])
def test_a_figure_is_an_int_where_it_is_whole_and_else_the_nearest_float(weight):
    solver = gcdo.Solver()
    solver.load(f"event a; soft {weight} horizon -1")
    result, expected = solver.minimize(), json.loads(weight)
    for figure in result.cost, result.lower_bound:
        assert (figure, type(figure)) == (expected, type(expected))


def test_slack_is_in_the_schedule_and_answers_a_command():
    solver = gcdo.Solver()
    solver.load("task long duration=5; task short duration=2; time short.start == 0")
    rows = solver.minimize("makespan").to_csv().splitlines()
    assert [row.rpartition(",")[2] for row in rows] == ["slack", "0", "0"]
    solver.load("task spare duration=1; prec short.end < spare.start; time spare.end <= 4")
    *_, shown = solver.run("minimize makespan; show slack")
    assert "2 of 3 tasks without slack" in shown.text
