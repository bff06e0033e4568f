"""The half of `Solver` that builds a problem."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from datetime import date

from . import _core, quantities
from ._dates import Dated, zone_of
from ._numpy import NumpyTime
from .bodies import Body, alternatives_of, atoms_of
from .errors import InputError, ModelWarning
from .model import Arrow, Choice, Constraint, Event, Resource, Stock, Task
from .quantities import Duration, Number, Time
from .statements import Statement, numbers_only, required, window
from .tables import Table, wire


def handle(constraint: Constraint | Task | str) -> tuple[str, int | None]:
    if isinstance(constraint, Constraint):
        return constraint.name, constraint._ticket
    return constraint.name if isinstance(constraint, Task) else constraint, None


class Builder:
    """A call that raises has changed nothing."""

    _session: _core.Session

    def _warn(self, stacklevel: int) -> None:
        for text in self._session.take_warnings():
            warnings.warn(text, ModelWarning, stacklevel=stacklevel + 1)

    def load(
        self,
        text: str,
        *,
        tables: Mapping[str, Table] | None = None,
        values: Mapping[str, object] | None = None,
    ) -> None:
        """Applies a `.gco` script. Its commands are checked but not run, and it cannot name files.

        `tables` and `values` take the place of what its `table` and `let` statements have.
        """
        self._session.load(text, wire(tables, values))

    def load_file(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        instance: str | None = None,
        tables: Mapping[str, Table] | None = None,
        values: Mapping[str, object] | None = None,
    ) -> None:
        """Applies a script with all that it includes, or a problem in any format that `gcdo import` reads."""
        self._session.load_file(path, format, instance, wire(tables, values))
        self._warn(stacklevel=2)

    def set_origin(self, origin: date | NumpyTime) -> None:
        """Says when time 0 is. From then on, dates are times. One without a time zone has the origin's."""
        self._session.set_origin(str(Dated.of(origin)), zone_of(origin))

    def add_event(self, name: str) -> Event:
        self._session.edit(("event", name))
        return Event(name)

    def add_task(
        self,
        name: str,
        duration: Duration | tuple[Duration, Duration | None] = (0, None),
        *,
        start: Event | None = None,
        end: Event | None = None,
        weight: Number | None = None,
        optional: bool = False,
    ) -> Task:
        """Declares a task of just this duration, or within a pair of bounds, on events of its own by default.

        With a `weight`, a plan may leave it out at that cost. An `optional` task has no weight of its own: it
        exists while the body that holds its `exists` is in force.
        """
        if optional and weight is not None:
            raise InputError("an optional task's weight goes on the constraint that holds it")
        if isinstance(duration, tuple | list):
            least, most = duration
            bounds = quantities.duration(least), quantities.upper(most)
        else:
            bounds = (length := quantities.duration(duration)), length
        price = None if weight is None else quantities.number(weight)
        ends = start and start.name, end and end.name
        self._session.edit(("task", (name, *bounds, *ends, optional or price is not None, price)))
        return Task(name, start or Event(name + ".start"), end or Event(name + ".end"))

    def add_choice(self, name: str, options: Iterable[str]) -> Choice:
        if isinstance(options, str):
            raise TypeError("expected several options, not one str")
        choice = Choice(name, tuple(options))
        self._session.edit(("choice", (name, choice.options)))
        return choice

    def add_resource(
        self, name: str, capacity: Number = 1, *, since: Time | None = None, until: Time | None = None
    ) -> Resource:
        """With `since` or `until` it is one window, and the call is repeated for each other."""
        required(capacity=capacity)
        numbers_only(capacity)
        self.declare(Statement("resource", name=name, capacity=capacity, **window(since, until)))
        return Resource(name)

    def add_link(
        self,
        source: str,
        target: str,
        bandwidth: Number,
        *,
        delay: Duration | None = None,
        loss: Number | None = None,
        both_ways: bool = False,
        since: Time | None = None,
        until: Time | None = None,
    ) -> Arrow:
        """The bandwidth is in kbps and the loss in percent. With `since` or `until` it is one contact."""
        numbers_only(bandwidth, loss)
        ends, contact = Arrow(source, target, both_ways), window(since, until)
        self.declare(Statement("link", ends=ends, bandwidth=bandwidth, delay=delay, loss=loss, **contact))
        return ends

    def add_stock(self, name: str, initial: Number = 0) -> Stock:
        required(initial=initial)
        numbers_only(initial)
        self.declare(Statement("stock", name=name, initial=initial))
        return Stock(name)

    def give(self, stock: Stock | str, amount: Number, *, at: Event) -> None:
        """Adds to a stock at an event, before anything is taken there."""
        numbers_only(amount)
        self.declare(Statement("give", stock=stock, amount=amount, at=at))

    def declare(self, statement: Statement) -> None:
        """Adds any theory's declaration."""
        if not isinstance(statement, Statement):
            raise TypeError("only a Statement can be declared; a constraint goes to `add`")
        self._session.edit(("declare", alternatives_of(statement)[0][0][1]))

    def add(
        self,
        body: Body,
        *,
        name: str | None = None,
        weight: Number | None = None,
        per: Duration | None = None,
        when: Body | None = None,
    ) -> Constraint:
        """Adds a constraint, which is hard unless it has a weight.

        With `per`, a time bound or a horizon is never relaxed, and costs its weight for each such length of time
        by which it is missed. `when` is a pick, or several joined by `&`, without which it is not in force.
        """
        price = None if weight is None else quantities.number(weight)
        period = None if per is None else quantities.duration(per)
        picks = () if when is None else atoms_of(when, "pick", "picks joined by & for `when`")
        added = self._session.edit(("add", (alternatives_of(body), name, price, period, picks)))
        assert added is not None
        return Constraint(*added)

    def retract(self, constraint: Constraint | str) -> None:
        self._session.retract(handle(constraint))

    def event(self, name: str) -> Event:
        """The event of this name, as a script may have declared it."""
        return Event(*self._session.look_up("event", name))

    def task(self, name: str) -> Task:
        """The task of this name."""
        name, start, end = self._session.look_up("task", name)
        return Task(name, Event(start), Event(end))

    def choice(self, name: str) -> Choice:
        """The choice of this name."""
        name, *options = self._session.look_up("choice", name)
        return Choice(name, tuple(options))

    def scope(self) -> AbstractContextManager[None, None]:
        """All that is declared, added or retracted within the `with` is undone at its end."""
        return _core.Scope(self._session)

    @property
    def depth(self) -> int:
        """How many scopes are open."""
        return self._session.depth()

    def push(self) -> None:
        self._session.edit(("push", None))

    def pop(self, count: int = 1) -> None:
        if count < 0:
            raise InputError("cannot pop a negative number of scopes")
        self._session.edit(("pop", count))

    def reset(self) -> None:
        """Removes the whole problem, with its origin. Theories and settings stay."""
        self._session.edit(("reset", None))
