"""An answer without its problem, which is what a pickle holds: all that it can show is worked out beforehand."""

import zlib
from datetime import tzinfo
from typing import NoReturn

from . import _core
from .errors import InputError

_CHART_COLUMNS = (40, 80, 120)


class Snapshot:
    """Stands in for a `_core.Answer`."""

    def __init__(self, core: _core.Answer, is_outcome: bool) -> None:
        self.cost, self.relaxed, self.makespan = core.cost, core.relaxed, core.makespan
        self.origin: str | None = core.origin
        self.zone: tzinfo | None = core.zone
        self.limit = core.limit
        if is_outcome:
            self.status, self.is_settled, self.lower_bound = core.status, core.is_settled, core.lower_bound
            self.objective, self.objective_bound = core.objective, core.objective_bound
        self._events = core.events()
        texts = {"json": core.json(), "text": core.text()}
        if core.cost is not None:
            texts |= {"plan": core.plan_json(), "svg": core.svg(), "csv": core.csv()}
            texts |= {f"chart {columns}": core.chart(columns) for columns in _CHART_COLUMNS}
        self._texts = {key: zlib.compress(text.encode(), 1) for key, text in texts.items()}

    def _text(self, key: str) -> str:
        return zlib.decompress(self._texts.get(key) or _no_plan()).decode()

    def events(self) -> list[str]:
        return self._events

    def json(self) -> str:
        return self._text("json")

    def text(self) -> str:
        return self._text("text")

    def plan_json(self) -> str:
        return self._text("plan")

    def svg(self) -> str:
        return self._text("svg")

    def csv(self) -> str:
        return self._text("csv")

    def chart(self, columns: int) -> str:
        fitting = [width for width in _CHART_COLUMNS if width <= columns]
        if not fitting:
            raise InputError(f"the chart of an answer that was pickled needs {_CHART_COLUMNS[0]} columns")
        return self._text(f"chart {fitting[-1]}")


def _no_plan() -> NoReturn:
    raise InputError("this answer has no plan")
