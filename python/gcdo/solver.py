"""The solver: its settings and queries."""

import json
import os
import signal
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, NoReturn, Protocol, TypeAlias, TypeVar

from . import _core, quantities
from ._adapter import describe
from ._numpy import NumpyTime
from .builder import Builder, handle
from .errors import BusyError, InputError, Interrupted
from .model import Constraint, Distance, Event, Task
from .quantities import Duration
from .results import (
    Alternatives,
    Answer,
    Explanation,
    Printed,
    Progress,
    Record,
    Repairs,
    Result,
    Why,
)
from .tables import Table, wire
from .theory import Theory

Goal: TypeAlias = Event | Literal["makespan"] | None
Watcher: TypeAlias = Callable[[Progress], object]

_MOST_THREADS = 256
_LONGEST_TIMEOUT = 10**9
_GOAL_HINTS: dict[type, str] = {
    Task: ": write `task.end`",
    Distance: ": to pay for a distance, write `add(b - a <= 0, weight=1, per=1)` and then `minimize()`",
}
_SETTINGS = ("timeout", "search", "threads", "seed")
_Answer = TypeVar("_Answer", bound=Answer)


class Cancel(Protocol):
    """What stops a query once it is set, even before the query starts: an `Event` of `threading` or
    `multiprocessing`."""

    def is_set(self) -> bool: ...


def _limit(timeout: Duration | None) -> timedelta | None:
    if timeout is None:
        return None
    if isinstance(timeout, int | float | Decimal) and timeout > _LONGEST_TIMEOUT:
        timeout = _LONGEST_TIMEOUT
    seconds = quantities.billionths(quantities.duration(timeout)) / quantities.BILLION
    if seconds < 0:
        raise InputError("a timeout is 0 or more seconds")
    return timedelta(seconds=min(seconds, _LONGEST_TIMEOUT))


def _json(result: Result | Record | str) -> str:
    if isinstance(result, Answer):
        return result.to_json()
    if not isinstance(result, dict | str):
        raise TypeError(f"expected a result, its `data` or its JSON, not {type(result).__name__}")
    return result if isinstance(result, str) else json.dumps(result)


def _goal(goal: Goal | str, latest: bool = False) -> tuple[str, str | None]:
    if goal is None or (isinstance(goal, str) and goal == "makespan" and not latest):
        return "cost" if goal is None else "makespan", None
    if not isinstance(goal, Event | str):
        hint = _GOAL_HINTS.get(type(goal), "")
        raise TypeError(f'a goal is an event or "makespan", not {type(goal).__name__}{hint}')
    return "latest" if latest else "earliest", goal if isinstance(goal, str) else goal.name


class _SetWith:
    """Refuses an assignment to a setting, which would have no effect. `__setattr__` would slow each query."""

    def __init__(self, method: str) -> None:
        self._method = method

    def __set_name__(self, owner: type, name: str) -> None:
        self._advice = f"`{name}` is set with {self._method}"

    def __get__(self, solver: object, owner: type) -> NoReturn:
        raise AttributeError(self._advice)

    def __set__(self, solver: object, value: object) -> NoReturn:
        raise AttributeError(self._advice)


class Solver(Builder):
    """An incremental solver. Keep one for a series of questions, because it reuses what still holds.

    `timeout` limits each query that names none of its own. With one thread, a seed fixes the plan.
    """

    if not TYPE_CHECKING:
        timeout, search, threads, seed = (_SetWith(f"configure({name}=…)") for name in _SETTINGS)
        origin = _SetWith("set_origin(…)")

    def __init__(
        self,
        *,
        origin: date | NumpyTime | None = None,
        timeout: Duration | None = None,
        search: str = "auto",
        threads: int = 1,
        seed: int = 0,
        theories: Iterable[Callable[[], Theory]] = (),
    ) -> None:
        self._session = _core.Session()
        self.last_answer: Answer | None = None
        """That of the last query, even if Ctrl-C or a callback's exception stopped it."""
        self.configure(timeout=timeout, search=search, threads=threads, seed=seed)
        for theory in theories:
            self.register(theory)
        if origin is not None:
            self.set_origin(origin)

    def configure(
        self,
        *,
        timeout: Duration | None = None,
        search: str | None = None,
        threads: int | None = None,
        seed: int | None = None,
    ) -> None:
        """Changes the settings that are given. A timeout of `math.inf` lifts the limit."""
        if threads is not None and not 1 <= threads <= _MOST_THREADS:
            raise InputError(f"there may be 1 to {_MOST_THREADS} threads")
        if seed is not None and not 0 <= seed < 2**64:
            raise InputError("a seed is a whole number from 0 to 2^64 - 1")
        limit, old_search, old_threads, old_seed = self._session.settings()
        if timeout is not None:
            limit = None if quantities.is_unlimited(timeout) else _limit(timeout)
        seed = old_seed if seed is None else seed
        self._session.configure((limit, search or old_search, threads or old_threads, seed))

    def register(self, theory: Callable[[], Theory]) -> None:
        """Adds a theory, by its class or anything else that makes an instance which has read nothing."""
        self._session.register(describe(theory))

    def copy(self) -> "Solver":
        """A solver with the same problem, scopes, settings and knowledge, for another thread or what-if."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _session=self._session.copy())
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Solver":
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be pickled: build it in the other process, or send its `to_gco()`")

    def __repr__(self) -> str:
        try:
            counts = zip(self._session.counts(), ("event", "task", "constraint"))
        except BusyError:
            return f"<{type(self).__name__} at work>"
        return f"<{type(self).__name__} {', '.join(f'{n} {noun}' + 's' * (n != 1) for n, noun in counts)}>"

    def check(self, *, timeout: Duration | None = None, cancel: Cancel | None = None) -> Result:
        """Any plan that keeps the hard constraints."""
        return self._answer(Result, self._session.solve(("check", None), _limit(timeout), None, cancel))

    def minimize(
        self,
        goal: Goal = None,
        *,
        timeout: Duration | None = None,
        progress: Watcher | None = None,
        cancel: Cancel | None = None,
    ) -> Result:
        """A plan of least cost, and among those the one with the earliest event or last event.

        `progress` is called on this thread after better plans and bounds. It may call `cancel`.
        """
        reply = self._session.solve(_goal(goal), _limit(timeout), _relay(progress), cancel)
        return self._answer(Result, reply)

    def maximize(
        self,
        event: Event,
        *,
        timeout: Duration | None = None,
        progress: Watcher | None = None,
        cancel: Cancel | None = None,
    ) -> Result:
        """A plan of least cost, and among those the one in which the event is latest."""
        reply = self._session.solve(_goal(event, latest=True), _limit(timeout), _relay(progress), cancel)
        return self._answer(Result, reply)

    def replan(
        self,
        baseline: Result | Record | str | None = None,
        *,
        timeout: Duration | None = None,
        progress: Watcher | None = None,
        cancel: Cancel | None = None,
    ) -> Result:
        """A plan of least cost, and among those the one that changes the fewest tasks and lone events.

        The baseline is any solver's result, or its `data` or JSON. By default it is this solver's last plan.
        """
        limit = _limit(timeout)
        if baseline is not None:
            self._session.set_baseline(_json(baseline))
        return self._answer(Result, self._session.solve(("changes", None), limit, _relay(progress), cancel))

    def explain(self, *, timeout: Duration | None = None, cancel: Cancel | None = None) -> Explanation:
        """A minimal set of hard constraints that conflict."""
        return self._answer(Explanation, self._session.explain(_limit(timeout), cancel))

    def why(
        self,
        constraint: Constraint | Task | str,
        *,
        timeout: Duration | None = None,
        cancel: Cancel | None = None,
    ) -> Why:
        """What it takes to keep a soft constraint, or a task that may be left out."""
        return self._answer(Why, self._session.why(handle(constraint), _limit(timeout), cancel))

    def alternatives(
        self, count: int, *, timeout: Duration | None = None, cancel: Cancel | None = None
    ) -> Alternatives:
        """The cheapest minimal sets of constraints to give up."""
        if count < 1:
            raise InputError("ask for at least one alternative")
        return self._answer(Alternatives, self._session.alternatives(count, _limit(timeout), cancel))

    def repair(
        self,
        constraint: Constraint | Task | str | None = None,
        *,
        timeout: Duration | None = None,
        cancel: Cancel | None = None,
    ) -> Repairs:
        """Each least change that gives the hard constraints a plan, or keeps this soft one at no extra cost."""
        kept = None if constraint is None else handle(constraint)
        return self._answer(Repairs, self._session.repair(kept, _limit(timeout), cancel))

    def run(
        self,
        script: str,
        *,
        tables: Mapping[str, Table] | None = None,
        values: Mapping[str, object] | None = None,
        cancel: Cancel | None = None,
    ) -> list[Printed]:
        """Runs a script with its commands, as the REPL would. It may read and write files."""
        answers, exception = self._session.run(script, wire(tables, values), cancel)
        printed = [Printed(text, json.loads(line)) for text, line in answers]
        if exception is not None:
            _raise(exception, printed)
        self._warn(stacklevel=2)
        return printed

    def cancel(self) -> None:
        """Makes the running query return what it has. Any thread may call it.

        Between queries it does nothing. The event that a query takes as `cancel=` cannot come too early.
        """
        self._session.cancel()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the problem as a script, in UTF-8."""
        _core.write_file(path, self.to_gco())

    def to_gco(self) -> str:
        """The problem as a script, without its scopes."""
        return self._session.export("gco", _goal(None))

    def to_smt2(self, goal: Goal = None) -> str:
        """The problem as SMT-LIB with soft constraints, for Z3."""
        return self._session.export("smt2", _goal(goal))

    def to_dot(self) -> str:
        """The temporal network and the topology, for Graphviz."""
        return self._session.export("dot", _goal(None))

    def verify(self, result: Result | Record | str, goal: Goal = None) -> Printed:
        """Holds a result from anywhere, or its JSON, against the problem. `data["valid"]` is the verdict."""
        text, line = self._session.verify(_json(result), _goal(goal))
        return Printed(text, json.loads(line))

    def _answer(self, kind: type[_Answer], reply: tuple[_core.Answer, BaseException | None]) -> _Answer:
        self.last_answer = answer = kind(reply[0])
        if reply[1] is not None:
            _raise(reply[1], answer)
        self._warn(stacklevel=3)
        return answer


def _raise(exception: BaseException, reply: object) -> NoReturn:
    if isinstance(exception, KeyboardInterrupt):
        raise Interrupted(reply) from None
    raise exception


def _relay(progress: Watcher | None) -> Callable[[float, list[float | None]], object] | None:
    if progress is None:
        return None
    return lambda seconds, figures: progress(Progress(seconds, *figures))


def main(solver: Solver | None = None, arguments: Sequence[str] | None = None) -> int:
    """Runs the `gcdo` command, with this solver's theories, and returns its status.

    It is all that a program does: it takes over Ctrl-C, and ends the process on a bad command line.
    """
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.stdout.flush()
    program = "gcdo" if solver is None else sys.argv[0]
    return (solver or Solver())._session.main([program, *(sys.argv[1:] if arguments is None else arguments)])
