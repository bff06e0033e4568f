"""Scripts take their tables and values from Python."""

from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import gcdo

MODEL = """origin 2027-03-01
table jobs from="jobs.csv"
let rest = 0
resource saw
for j in jobs {
  task j.job duration=(j.length + rest); use saw during=j.job
  if j.due != "" { due[j.job]: soft j.fee/h time j.job.end <= j.due }
}
"""
ROWS: list[dict[str, Any]] = [
    {"Job": "007", "Length": timedelta(minutes=90), "Due": datetime(2027, 3, 1, 1), "Fee": 0.1 + 0.2},
    {"Job": "J 2", "Length": timedelta(hours=2)},
]
FILE = "Job,Length (min),Due,Fee\n007,90,2027-03-01 01:00,0.3\nJ 2,120,,\n"


def loaded(script: str, **inputs: Any) -> gcdo.Solver:
    solver = gcdo.Solver()
    solver.load(script, **inputs)
    return solver


def test_each_form_of_a_table_gives_the_same_plan(tmp_path: Path) -> None:
    (tmp_path / "jobs.csv").write_text(FILE)
    frame = pd.DataFrame(ROWS)
    forms = [ROWS, iter(ROWS), frame, frame.set_index("Job"), frame.convert_dtypes(), frame.to_dict("list")]
    for table in [*forms, tmp_path / "jobs.csv"]:
        result = loaded(MODEL, tables={"jobs": table}).minimize("makespan")
        assert (result.cost, result.objective) == (0.15, 12_600)
        assert result.cells("007")["Fee"] == "0.3"
    assert loaded(MODEL, tables={"jobs": []}).minimize().tasks == []


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (7, "7"),
        (np.float32(0.1), "0.1"),
        (Decimal("1E+3"), "1000"),
        (Fraction(1, 8), "0.125"),
        ("90min", "90min"),
        (np.timedelta64(1500, "ms"), "1.5s"),
        (date(2027, 3, 2) - date(2027, 3, 1), "24h"),
    ],
)
def test_a_value_is_read_as_its_place_needs(value: object, written: str) -> None:
    solver = loaded("let x = 0; event e[x * 1]", values={"x": value})
    assert solver.to_gco() == f'event "e[{written}]"\n'


def test_values_can_be_lists_dates_and_tests() -> None:
    script = """origin 2027-03-01T00:00Z; let days = []; let is_on = false; event e
        if is_on { time e >= max(days) }"""
    days = [date(2027, 3, 2), datetime(2027, 3, 3, tzinfo=timezone(timedelta(hours=1)))]
    solver = loaded(script, values={"days": days, "is_on": np.True_})
    assert solver.minimize("makespan").objective == 47 * 3600


def test_run_and_load_file_take_them_too(tmp_path: Path) -> None:
    (tmp_path / "jobs.csv").write_text(FILE)
    (tmp_path / "model.gco").write_text(MODEL)
    solver = gcdo.Solver()
    solver.load_file(tmp_path / "model.gco", values={"rest": timedelta(minutes=15)})
    assert solver.minimize("makespan").objective == 4 * 3600
    (answer,) = gcdo.Solver().run(MODEL + "minimize makespan", tables={"jobs": [{**ROWS[1], "Due": None}]})
    assert "makespan 2h" in answer.text


def test_an_answer_keeps_its_cells_after_the_scope_and_the_file_are_gone(tmp_path: Path) -> None:
    (path := tmp_path / "jobs.csv").write_text(FILE)
    solver = gcdo.Solver()
    solver.minimize()
    with solver.scope():
        solver.load(MODEL, tables={"jobs": path})
        result = solver.minimize()
    path.unlink()
    assert result.cells("J 2") == {"Job": "J 2", "Length (min)": "120", "Due": "", "Fee": ""}
    with pytest.raises(gcdo.InputError, match="J 3"):
        result.cells("J 3")


def test_bad_data_is_refused_with_its_place() -> None:
    with pytest.raises(
        gcdo.InputError, match=r"`soon` is not .* `jobs`, row 2, column B \(Length\)"
    ) as raised:
        loaded(MODEL, tables={"jobs": [ROWS[0], {"Job": "b", "Length": "soon"}]})
    assert raised.value.line == 6
    with pytest.raises(gcdo.InputError, match="did you mean `rest`"):
        loaded(MODEL, tables={"jobs": ROWS}, values={"rets": 1})
    with pytest.raises(gcdo.InputError, match="cannot read files"):
        loaded(MODEL)
    with pytest.raises(TypeError, match="column `Job` of table `jobs` holds a dict"):
        loaded(MODEL, tables={"jobs": [{"Job": {}}]})
    with pytest.raises(TypeError, match="a dict for each row"):
        loaded(MODEL, tables={"jobs": [("a", 1)]})
