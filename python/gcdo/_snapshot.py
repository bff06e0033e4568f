"""An answer without its problem, which is what a pickle holds: all that it can show is worked out beforehand."""

import html
import zlib
from datetime import tzinfo
from typing import NoReturn

from . import _core
from .errors import InputError

_CHART_COLUMNS = (40, 80, 120)
_WHOLE = ("auto", None, None)
_TITLE = "\ue000title\ue000"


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
            texts |= {"plan": core.plan_json(), "svg": core.svg(_WHOLE), "csv": core.csv()}
            texts |= {f"chart {columns}": core.chart(columns, _WHOLE) for columns in _CHART_COLUMNS}
        if is_outcome and core.status != "infeasible":
            texts["html"] = core.html(_TITLE)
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

    def html(self, title: str) -> str:
        if "html" not in self._texts:
            raise InputError("this report needs the problem, which a pickle lacks: save it before pickling")
        return self._text("html").replace(_TITLE, html.escape(title), 2)

    def svg(self, view: object) -> str:
        _refuse_options(view)
        return self._text("svg")

    def csv(self) -> str:
        return self._text("csv")

    def chart(self, columns: int, view: object) -> str:
        _refuse_options(view)
        fitting = [width for width in _CHART_COLUMNS if width <= columns]
        if not fitting:
            raise InputError(f"the chart of an answer that was pickled needs {_CHART_COLUMNS[0]} columns")
        return self._text(f"chart {fitting[-1]}")


def _refuse_options(view: object) -> None:
    if view != _WHOLE:
        raise InputError("an answer that was pickled has only its usual chart: draw others before pickling")


def _no_plan() -> NoReturn:
    raise InputError("this answer has no plan")
