"""What queries return. An answer stays readable whatever its solver does next.

Numbers are ints where they are whole, and otherwise the nearest floats. `to_json` has every digit.
"""

import base64
import html
import json
import os
import unicodedata
import warnings
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, cast

from . import _core, _dates, quantities
from ._snapshot import Snapshot
from .errors import InputError, ModelWarning
from .model import Event, Task
from .quantities import Time

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason: TypeAlias = Literal["finished", "timeout", "cancelled", "interrupted", "exception", "limit"]
Record: TypeAlias = dict[str, Any]
Rows: TypeAlias = Literal["auto", "tasks", "lanes"]

_CLOCKS_CHANGE = (
    "the clocks change during the plan: `date`, `tasks` and `routes` follow them, "
    "but text, charts and files keep the origin's offset from UTC"
)


def _view(rows: Rows, since: Time | None, until: Time | None) -> tuple[str, object, object]:
    times = (None if time is None else quantities.time(time) for time in (since, until))
    first, last = (time[0] if isinstance(time, tuple) else time for time in times)
    return rows, first, last


class Progress(NamedTuple):
    """How a running query stands. `cost` and `objective` are those of its best plan, once it has one."""

    seconds: float
    cost: float | None
    lower_bound: float | None
    objective: float | None
    objective_bound: float | None


class Printed(NamedTuple):
    """An answer that is already in words, with the object that `--json` prints for it."""

    text: str
    data: Record

    def __str__(self) -> str:
        return self.text


class Answer:
    """`str` gives what the `gcdo` command prints, and `data` the object that it prints with `--json`."""

    def __init__(self, core: _core.Answer) -> None:
        self._core = core

    def __getstate__(self) -> Record:
        if isinstance(self._core, Snapshot):
            return self.__dict__
        return {**self.__dict__, "_core": Snapshot(self._core, isinstance(self, Result))}

    def _is_finished(self) -> bool:
        return bool(self.data["complete"])

    @property
    def stop_reason(self) -> StopReason:
        """Why the query ended: it `finished`, or it met its `timeout`, was `cancelled`, was `interrupted` by
        Ctrl-C, a callback raised an `exception`, or it reached a `limit` on its own work."""
        return "finished" if self._is_finished() else self._core.limit

    def to_json(self) -> str:
        return self._core.json()

    @cached_property
    def data(self) -> Record:
        return cast(Record, json.loads(self.to_json()))

    def __str__(self) -> str:
        return self._core.text().rstrip("\n")

    def _headline(self) -> str:
        return self._core.text().partition("\n")[0]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._headline()}>"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


class Planned(Answer):
    """An answer that may have a plan. Without one its `cost` is None, and its lists and dicts are empty."""

    def __init__(self, core: _core.Answer) -> None:
        self._core = core
        self.cost = core.cost
        self.relaxed = core.relaxed
        """The names of the constraints that the plan gives up."""

    @cached_property
    def _plan(self) -> Record:
        return {} if self.cost is None else cast(Record, json.loads(self._core.plan_json()))

    def _mapping(self, key: str) -> Record:
        found = self._plan.get(key)
        # A list is the table of a theory that has taken the key.
        return found if isinstance(found, dict) else {}

    @property
    def order(self) -> list[str]:
        """The events that exist, earliest first. A moment is `@` and its seconds."""
        return list(self._mapping("times"))

    @property
    def times(self) -> dict[str, float]:
        return self._mapping("times")

    @property
    def choices(self) -> dict[str, str]:
        """The option that each choice takes."""
        return self._mapping("choices")

    @property
    def chosen(self) -> dict[str, int]:
        """The alternative that is in force, counted from 0, for each constraint that has several."""
        return self._mapping("chosen")

    @property
    def missed(self) -> dict[str, float]:
        """The seconds by which each constraint with a `per` is missed, if it is."""
        return self._mapping("missed")

    def time(self, event: Event | str) -> float | None:
        """None if the event is left out of the plan, or there is no plan. An unknown event is an error."""
        if not isinstance(event, Event | str):
            hint = ": write `task.start` or `task.end`" if isinstance(event, Task) else ""
            raise TypeError(f"expected an event or its name, not {type(event).__name__}{hint}")
        name = event if isinstance(event, str) else event.name
        for spelling in name, unicodedata.normalize("NFC", name):
            if spelling in self.times or spelling in self._events:
                return self.times.get(spelling)
        hint = f"; the task has `{name}.start` and `{name}.end`" if f"{name}.end" in self._events else ""
        raise InputError(f"unknown event `{name}`{hint}")

    @cached_property
    def _events(self) -> frozenset[str]:
        return frozenset(self._core.events())

    @cached_property
    def _origin(self) -> datetime | None:
        origin = self._core.origin
        return None if origin is None else _dates.parse(origin)

    def date(self, seconds: float) -> datetime:
        """A time as a date, in the origin's time zone."""
        if self._origin is None:
            raise InputError("the problem has no origin, so its times are no dates")
        date = self._origin + timedelta(seconds=seconds)
        return date if self._core.zone is None else date.astimezone(self._core.zone)

    def _mind_the_clocks(self) -> None:
        zone, makespan = self._core.zone, self._core.makespan
        if zone and makespan and self._origin and _dates.clocks_change(self._origin, zone, makespan):
            warnings.warn(_CLOCKS_CHANGE, ModelWarning, stacklevel=3)

    def __str__(self) -> str:
        self._mind_the_clocks()
        return super().__str__()

    def _dated(self, record: Record) -> Record:
        if self._origin is None or not {"start", "end"} <= record.keys():
            return record
        return {**record, "start_date": self.date(record["start"]), "end_date": self.date(record["end"])}

    @cached_property
    def tasks(self) -> list[Record]:
        """`name`, `start`, `end` and `uses` of each task that exists, by its start.

        Where there is an origin, `start_date` and `end_date` follow.
        """
        return [self._dated(task) for task in self.records("tasks")]

    @cached_property
    def routes(self) -> list[Record]:
        """`flow`, `from`, `to` and `path` for each leg of each flow, with its times and dates as in `tasks`."""
        return [
            self._dated({**route, "start": self.times[route["from"]], "end": self.times[route["to"]]})
            for route in self.records("routes")
        ]

    def cells(self, task: Task | str) -> dict[str, str]:
        """The texts of the rows of a script's tables that made a task, by their headings. The outer loop's count."""
        name = task if isinstance(task, str) else task.name
        if (pairs := self._core.cells(name)) is None:
            raise InputError(f"unknown task `{name}`")
        cells: dict[str, str] = {}
        for heading, text in pairs:
            cells.setdefault(heading, text)
        return cells

    def records(self, key: str) -> list[Record]:
        """The table that a theory adds to the plan."""
        return list(self._plan.get(key, ()))

    def to_svg(self, *, rows: Rows = "auto", since: Time | None = None, until: Time | None = None) -> str:
        """The chart, or the part of it between two times. Its rows are tasks, or `lanes` for the resources."""
        self._mind_the_clocks()
        return self._core.svg(_view(rows, since, until))

    def to_csv(self) -> str:
        self._mind_the_clocks()
        return self._core.csv()

    def save_svg(
        self,
        path: str | os.PathLike[str],
        *,
        rows: Rows = "auto",
        since: Time | None = None,
        until: Time | None = None,
    ) -> None:
        """Writes the chart, as `--chart` does: in UTF-8, and in one step."""
        _core.write_file(path, self.to_svg(rows=rows, since=since, until=until))

    def save_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes the schedule for a spreadsheet, as `--csv` does."""
        _core.write_file(path, self.to_csv())

    def chart(
        self, columns: int = 80, *, rows: Rows = "auto", since: Time | None = None, until: Time | None = None
    ) -> str:
        """A Gantt chart of characters."""
        self._mind_the_clocks()
        return self._core.chart(columns, _view(rows, since, until))

    def _repr_html_(self) -> str:
        if self.cost is None:
            return super()._repr_html_()
        # As an image, the chart's styles and ids stay out of the notebook's page.
        source = f"data:image/svg+xml;base64,{base64.b64encode(self.to_svg().encode()).decode()}"
        return f'<pre>{html.escape(self._headline())}</pre><img src="{source}" alt="The plan as a chart">'

    def _repr_svg_(self) -> str | None:
        return None if self.cost is None else self.to_svg()


class Result(Planned):
    """The answer to `check`, `minimize`, `maximize` and `replan`."""

    def _is_finished(self) -> bool:
        return self._core.is_settled

    def to_html(self, title: str = "Plan") -> str:
        """The report: one page for a colleague, which needs no network.

        If the problem has no plan, this looks for the cause and the repairs, for up to ten seconds each.
        """
        self._mind_the_clocks()
        return self._core.html(title)

    def save_report(self, path: str | os.PathLike[str], title: str = "Plan") -> None:
        """Writes the report, as `--report` does."""
        _core.write_file(path, self.to_html(title))

    def _repr_html_(self) -> str:
        if self.cost is None:
            return super()._repr_html_()
        # The frame keeps the report and the notebook apart. Where frames are stripped, the picture is left.
        frame = (
            f'<iframe srcdoc="{html.escape(self.to_html())}" sandbox="allow-scripts allow-modals" '
            'title="The plan" style="width: 100%; height: 820px; border: 0"></iframe>'
        )
        return f"{frame}<details><summary>As a picture</summary>{super()._repr_html_()}</details>"

    @property
    def status(self) -> Status:
        return self._core.status

    @property
    def lower_bound(self) -> float | None:
        """No plan costs less. None if there is none."""
        return self._core.lower_bound

    @property
    def objective(self) -> float | None:
        """The makespan or the event's time, if the query names one."""
        return self._core.objective

    @property
    def objective_bound(self) -> float | None:
        """No plan of this cost has a better objective."""
        return self._core.objective_bound

    @property
    def moved(self) -> list[Record]:
        """After `replan`: the `name`, `kind`, `from`, `to` and `constraints` of each thing that has changed."""
        changes = self.data.get("changes")
        return list(changes["moved"]) if isinstance(changes, dict) else []

    @property
    def stats(self) -> Record:
        return cast(Record, self.data["stats"])

    @property
    def warnings(self) -> list[str]:
        """All that bear on it, whether they were issued before or not."""
        return [text for text in self.data["warnings"] if isinstance(text, str)]


class Finding(Answer):
    """An answer that a time limit or `cancel` may cut short."""

    @property
    def complete(self) -> bool:
        """If not, a conflict or a cost may not be minimal, and a list may lack entries."""
        return bool(self.data["complete"])


class Explanation(Finding):
    """The answer to `explain`."""

    @property
    def conflict(self) -> list[str]:
        """Hard constraints that cannot all hold. If it is empty and `complete`, there is no conflict."""
        return list(self.data.get("conflict", ()))

    @property
    def cause(self) -> Record | None:
        """The sum that shows the conflict, where there is one: its `message`, and the figures in it."""
        return self.data.get("cause")

    @property
    def reasons(self) -> list[Record]:
        """The `message` and the `constraints` of each thing that the theories have to say about it."""
        return list(self.data.get("reasons", ()))


class Why(Planned, Explanation):
    """The cheapest plan that keeps a constraint, or else the conflict that forbids that."""

    @property
    def difference(self) -> Record | None:
        """What `gives_way` and what `comes_back`, against the best plan and its `best_cost`."""
        return self.data.get("difference")

    def _repr_html_(self) -> str:
        return Answer._repr_html_(self)


class Alternatives(Finding):
    """The answer to `alternatives`."""

    @property
    def alternatives(self) -> list[Record]:
        """The `cost` and the `relaxed` of each, cheapest first."""
        return list(self.data["alternatives"])


class Repairs(Finding):
    """The answer to `repair`."""

    @property
    def repairs(self) -> list[Record]:
        """Each is enough alone: the `change` in words, the `constraint` or `declaration`, and `by` how much.

        `by` is None where the constraint has to go. A combination has its members under `all`.
        """
        return list(self.data["repairs"])
