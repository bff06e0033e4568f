"""Pickles, process pools and files."""

import csv
import pickle
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from multiprocessing import get_context
from xml.etree import ElementTree
from zoneinfo import ZoneInfo

import pytest

import gcdo

SCRIPT = """resource crane; task "décharger → 🙂" duration=40; task lift duration=30
use crane during="décharger → 🙂"; use crane during=lift; soft 1 task out duration=99; horizon 80
beams: soft 2 time lift.end <= 20"""


@pytest.fixture
def solver():
    solver = gcdo.Solver(origin=datetime(2027, 3, 1, tzinfo=ZoneInfo("Europe/Berlin")))
    solver.load(SCRIPT)
    return solver


def copied(thing):
    return pickle.loads(pickle.dumps(thing))


def test_a_result_is_the_same_after_pickling(solver):
    result = solver.minimize("makespan")
    twin = copied(copied(result))
    for name in [
        "status",
        "cost",
        "relaxed",
        "lower_bound",
        "objective",
        "objective_bound",
        "tasks",
        "data",
        "stop_reason",
    ]:
        assert getattr(twin, name) == getattr(result, name)
    for method in ["__str__", "to_json", "to_svg", "to_html", "to_csv", "chart", "_repr_html_"]:
        assert getattr(twin, method)() == getattr(result, method)()
    assert (twin.time("out.end"), twin.date(0).tzinfo) == (None, ZoneInfo("Europe/Berlin"))
    assert max(map(len, twin.chart(60).splitlines())) <= 60
    assert solver.replan(twin).moved == []


def test_every_other_answer_pickles(solver):
    answers = [solver.why("beams"), solver.alternatives(2)]
    solver.add(gcdo.Horizon(1))
    for answer in [*answers, solver.check(), solver.explain(), solver.repair()]:
        twin = copied(answer)
        assert (type(twin), str(twin), twin.data, twin.stop_reason) == (
            type(answer),
            str(answer),
            answer.data,
            "finished",
        )
    with pytest.raises(gcdo.InputError, match="no plan"):
        copied(solver.check()).to_svg()


def test_exceptions_pickle_and_a_solver_says_what_to_do(solver):
    with pytest.raises(gcdo.InputError) as caught:
        solver.load("event b\nprec b < c")
    assert (copied(caught.value).line, copied(caught.value).mistakes) == (2, caught.value.mistakes)
    assert copied(gcdo.Interrupted(solver.minimize())).result.cost == 3
    with pytest.raises(TypeError, match="to_gco"):
        pickle.dumps(solver)


def test_a_process_pool_returns_results_and_interruptions():
    solve = f"import gcdo; solver = gcdo.Solver(); solver.load({SCRIPT!r}); result = solver.minimize()"
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert pool.submit(eval, f"exec({solve!r}, names := {{}}) or names['result']").result().cost == 3
        stop = pool.submit(exec, f"{solve}; raise gcdo.Interrupted(result)", {}).exception()
    assert (type(stop), stop.result.relaxed) == (gcdo.Interrupted, ["out", "beams"])


def test_files_are_utf8_with_their_own_line_ends(solver, tmp_path):
    result = solver.minimize()
    result.save_csv(tmp_path / "plan.csv")
    result.save_svg(str(tmp_path / "plan.svg"))
    solver.save(tmp_path / "plan.gco")
    for name, text in ("csv", result.to_csv()), ("svg", result.to_svg()), ("gco", solver.to_gco()):
        assert (tmp_path / f"plan.{name}").read_bytes() == text.encode()
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["name"] for row in csv.DictReader(file)} == {"décharger → 🙂", "lift", "out"}
    assert ElementTree.parse(tmp_path / "plan.svg").getroot().tag.endswith("svg")
    with pytest.raises(OSError, match="nowhere"):
        result.save_csv(tmp_path / "nowhere" / "plan.csv")


def test_a_report_is_saved_and_shown_in_a_notebook(solver, tmp_path):
    result = solver.minimize()
    for each in result, copied(result):
        each.save_report(tmp_path / "plan.html", "R&D <week>")
        page = (tmp_path / "plan.html").read_text(encoding="utf-8")
        assert "<title>R&amp;D &lt;week&gt;</title>" in page and "décharger → 🙂" in page
    assert result._repr_html_().startswith("<iframe srcdoc=") and "<script" not in result._repr_html_()
    solver.add(gcdo.Horizon(65), name="day")
    assert "extend day by 5" in solver.minimize().to_html()


def test_a_chart_takes_lanes_and_a_range():
    solver = gcdo.Solver(origin=datetime(2027, 3, 1))
    solver.load(
        "resource saw; task a duration=1d; task b duration=1d; prec a.end < b.start; use saw during=b"
    )
    result = solver.minimize("makespan")
    for since in datetime(2027, 3, 2), timedelta(days=1), 86_400:
        assert [line.split()[0] for line in result.chart(since=since).splitlines()[:-2]] == ["b"]
    assert result.chart(rows="lanes").startswith("saw") and "1 task" in result.to_svg(rows="lanes")
    with pytest.raises(gcdo.InputError, match="later than"):
        result.to_svg(since=5, until=5)
    with pytest.raises(gcdo.InputError, match="pickled"):
        copied(result).to_svg(rows="lanes")
