"""The solver: its settings and queries."""

import json
import signal
import sys
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING, Literal, NoReturn, TypeAlias, TypeVar

from . import _core, quantities
from ._adapter import describe
from .builder import Builder, handle
from .errors import InputError, Interrupted
from .model import Constraint, Event, Task
from .quantities import Duration
from .results import Alternatives, Answer, Explanation, Printed, Progress, Repairs, Result, Why
from .theory import Theory

Goal: TypeAlias = Event | Literal["makespan"] | None
Watcher: TypeAlias = Callable[[Progress], object]

_MOST_THREADS = 256
_SETTINGS = ("timeout", "search", "threads", "seed")
_Answer = TypeVar("_Answer", bound=Answer)


def _limit(timeout: Duration | None) -> timedelta | None:
    if timeout is None:
        return None
    if not isinstance(timeout, timedelta):
        seconds = quantities.number(min(timeout, 10**9)) / quantities.BILLION
        timeout = timedelta(seconds=max(seconds, -1))
    if timeout < timedelta(0):
        raise InputError("a timeout is 0 or more seconds")
    return timeout


def _goal(goal: Goal | str, latest: bool = False) -> tuple[str, str | None]:
    if goal is None or (goal == "makespan" and not latest):
        return "cost" if goal is None else "makespan", None
    if not isinstance(goal, Event | str):
        raise TypeError(f'a goal is an event or "makespan", not {type(goal).__name__}')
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
        origin: date | None = None,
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

    def check(self, *, timeout: Duration | None = None) -> Result:
        """Any plan that keeps the hard constraints."""
        return self._answer(Result, self._session.solve(("check", None), _limit(timeout), None))

    def minimize(
        self, goal: Goal = None, *, timeout: Duration | None = None, progress: Watcher | None = None
    ) -> Result:
        """A plan of least cost, and among those the one with the earliest event or last event.

        `progress` is called on this thread after better plans and bounds. It may call `cancel`.
        """
        return self._answer(Result, self._session.solve(_goal(goal), _limit(timeout), _relay(progress)))

    def maximize(
        self, event: Event, *, timeout: Duration | None = None, progress: Watcher | None = None
    ) -> Result:
        """A plan of least cost, and among those the one in which the event is latest."""
        goal = _goal(event, latest=True)
        return self._answer(Result, self._session.solve(goal, _limit(timeout), _relay(progress)))

    def replan(
        self,
        baseline: Result | str | None = None,
        *,
        timeout: Duration | None = None,
        progress: Watcher | None = None,
    ) -> Result:
        """A plan of least cost, and among those the one that changes the fewest tasks and lone events.

        The baseline is any solver's result, or the JSON of one. By default it is this solver's last plan.
        """
        limit = _limit(timeout)
        if baseline is not None:
            self._session.set_baseline(baseline if isinstance(baseline, str) else baseline.to_json())
        return self._answer(Result, self._session.solve(("changes", None), limit, _relay(progress)))

    def explain(self, *, timeout: Duration | None = None) -> Explanation:
        """A minimal set of hard constraints that conflict."""
        return self._answer(Explanation, self._session.explain(_limit(timeout)))

    def why(self, constraint: Constraint | Task | str, *, timeout: Duration | None = None) -> Why:
        """What it takes to keep a soft constraint, or a task that may be left out."""
        return self._answer(Why, self._session.why(handle(constraint), _limit(timeout)))

    def alternatives(self, count: int, *, timeout: Duration | None = None) -> Alternatives:
        """The cheapest minimal sets of constraints to give up."""
        if count < 1:
            raise InputError("ask for at least one alternative")
        return self._answer(Alternatives, self._session.alternatives(count, _limit(timeout)))

    def repair(
        self, constraint: Constraint | Task | str | None = None, *, timeout: Duration | None = None
    ) -> Repairs:
        """Each least change that gives the hard constraints a plan, or keeps this soft one at no extra cost."""
        kept = None if constraint is None else handle(constraint)
        return self._answer(Repairs, self._session.repair(kept, _limit(timeout)))

    def run(self, script: str) -> list[Printed]:
        """Runs a script with its commands, as the REPL would. It may read and write files."""
        answers, exception = self._session.run(script)
        printed = [Printed(text, json.loads(line)) for text, line in answers]
        if exception is not None:
            _raise(exception, printed)
        self._warn(stacklevel=2)
        return printed

    def cancel(self) -> None:
        """Makes the running query return what it has. Any thread may call it; between queries it does nothing."""
        self._session.cancel()

    def to_gco(self) -> str:
        """The problem as a script, without its scopes."""
        return self._session.export("gco", _goal(None))

    def to_smt2(self, goal: Goal = None) -> str:
        """The problem as SMT-LIB with soft constraints, for Z3."""
        return self._session.export("smt2", _goal(goal))

    def to_dot(self) -> str:
        """The temporal network and the topology, for Graphviz."""
        return self._session.export("dot", _goal(None))

    def verify(self, result: str, goal: Goal = None) -> Printed:
        """Holds the JSON of a result from anywhere against the problem. `data["valid"]` is the verdict."""
        text, line = self._session.verify(result, _goal(goal))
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
