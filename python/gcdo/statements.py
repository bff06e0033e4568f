"""The statements of the theories, as bodies."""

from collections.abc import Sequence
from typing import TypeAlias

from . import quantities
from .bodies import Body, Part
from .model import Arrow, Event, Resource, Stock, Task
from .quantities import Duration, Number, Time

Value: TypeAlias = "Time | str | Event | Task | Resource | Stock | Arrow | Sequence[Value]"


def tagged(value: Value) -> Part:
    if isinstance(value, str):
        return "name", value
    if isinstance(value, Task):
        return "task", value.name
    if isinstance(value, Resource | Stock):
        return "name", value.name
    if isinstance(value, Event):
        return "event", value.name
    if isinstance(value, Arrow):
        return "arrow", (value.source, value.target, value.both_ways)
    if isinstance(value, Sequence):
        return "list", [tagged(item) for item in value]
    return ("unlimited", None) if quantities.is_unlimited(value) else ("quantity", quantities.time(value))


class Statement(Body):
    """Any theory's statement, by its keyword and the names of its fields. A field that is None is left out."""

    __slots__ = ()

    def __init__(self, keyword: str, /, **fields: "Value | None") -> None:
        wire = [(name, tagged(value)) for name, value in fields.items() if value is not None]
        super().__init__((("statement", (keyword, wire)),))


def window(since: Time | None, until: Time | None) -> dict[str, Time | None]:
    return {"from": since, "to": None if quantities.is_unlimited(until) else until}


def numbers_only(*values: Number | None) -> None:
    """A field does not say what it measures, so a time would pass for a number."""
    for value in values:
        if value is not None and type(value) is not int and not quantities.is_unlimited(value):
            quantities.number(value)


def required(**values: object) -> None:
    """A field that is None would be left out, and silently get its default."""
    for name, value in values.items():
        if value is None:
            raise TypeError(f"`{name}` cannot be None")


def _task(during: Task | str, usage: str) -> Task:
    if isinstance(during, str):
        return Task(during, Event(during + ".start"), Event(during + ".end"))
    if not isinstance(during, Task):
        raise TypeError(f"`during` is a task or its name, not {type(during).__name__}: write {usage}")
    return during


class Horizon(Body):
    """No event is later than this."""

    __slots__ = ()

    def __init__(self, limit: Time) -> None:
        super().__init__((("horizon", quantities.deadline(limit)),))


class Use(Statement):
    """Holds some of a resource during a task. Changeovers go by `kind`, which defaults to the task's name."""

    __slots__ = ()

    def __init__(
        self, resource: Resource | str, during: Task | str, *, amount: Number = 1, kind: str | None = None
    ) -> None:
        required(amount=amount)
        numbers_only(amount)
        during = _task(during, "Use(resource, task)")
        super().__init__("use", resource=resource, during=during, amount=amount, kind=kind)


class Flow(Statement):
    """Sends `throughput` kbps along one path in each stage of a task, or with `fixed` along the same in all.

    `delay` and `loss`, in percent, limit the sums over the path's links.
    """

    __slots__ = ()

    def __init__(
        self,
        source: str,
        target: str,
        during: Task | str,
        *,
        throughput: Number,
        delay: Duration | None = None,
        loss: Number | None = None,
        fixed: bool = False,
    ) -> None:
        numbers_only(throughput, loss)
        super().__init__(
            "flow",
            ends=Arrow(source, target),
            during=_task(during, "Flow(source, target, task, …)"),
            throughput=throughput,
            delay=delay,
            loss=loss,
            route="fixed" if fixed else None,
        )


class Close(Statement):
    """Takes a resource or a link away, during a task or between two times."""

    __slots__ = ()

    def __init__(
        self,
        what: Resource | Arrow | str,
        during: Task | str | None = None,
        *,
        since: Time | None = None,
        until: Time | None = None,
    ) -> None:
        subject = {"ends" if isinstance(what, Arrow) else "resource": what}
        during = None if during is None else _task(during, "Close(what, task) or Close(what, since=, until=)")
        super().__init__("close", **subject, during=during, **window(since, until))


class Setup(Statement):
    """Keeps a time between uses of a resource of capacity 1: from the first of `kinds` to the second, or
    without them between any two that differ."""

    __slots__ = ()

    def __init__(
        self,
        resource: Resource | str,
        time: Duration,
        *,
        kinds: tuple[str, str] | None = None,
        both_ways: bool = False,
    ) -> None:
        arrow = None if kinds is None else Arrow(*kinds, both_ways)
        super().__init__("setup", resource=resource, kinds=arrow, time=time)


class Take(Statement):
    """Takes from a stock at an event, or else after the last one, as from a budget."""

    __slots__ = ()

    def __init__(self, stock: Stock | str, amount: Number, *, at: Event | None = None) -> None:
        numbers_only(amount)
        super().__init__("take", stock=stock, amount=amount, at=at)
