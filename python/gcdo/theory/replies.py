"""What a theory answers. A precedence is a pair of events, the earlier first."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ..bodies import Body
from ..model import Event, Task
from ..quantities import Number

Precedence: TypeAlias = tuple[Event, Event]


@dataclass(frozen=True, order=True, slots=True)
class Owner:
    """The constraint that a statement is part of, or the piece of it that is kept while that is in force."""

    _index: int


@dataclass(frozen=True)
class Conflict:
    """A bounding constraint: in every order with these precedences, these constraints cannot all be kept.

    It lists every constraint that it rests on, hard ones too. With a `cost`, the relaxed ones weigh that much.
    """

    precedences: Iterable[Precedence]
    owners: Iterable[Owner]
    cost: Number | None = None


@dataclass(frozen=True)
class Requirement:
    """If these constraints are kept and these precedences hold, so does a gap such as `b - a >= 20`."""

    gap: Body
    if_kept: Iterable[Owner] = ()
    if_ordered: Iterable[Precedence] = ()


@dataclass(frozen=True)
class Capacity:
    """A fact: in each stage, the amounts of the kept demands whose tasks are active add up to at most `limit`."""

    limit: Number
    demands: Iterable[tuple[Owner, Task, Number]]


@dataclass(frozen=True)
class Level:
    """A fact: a level that is never below 0. At one event, gives come first; a take at None is after the last."""

    initial: Number
    gives: Iterable[tuple[Event, Number]]
    takes: Iterable[tuple[Owner, Event | None, Number]]


@dataclass(frozen=True)
class Booking:
    """A demand that the search may `reserve`, under a number of your choice. The amount only ranks it."""

    number: int
    owner: Owner
    task: Task
    amount: Number = 1


Fact: TypeAlias = Conflict | Capacity | Level | Booking


@dataclass(frozen=True)
class Remark:
    """Something to say in the user's terms, and the constraints that it is about."""

    message: str
    owners: Iterable[Owner] = ()


@dataclass(frozen=True)
class Consistent:
    """The kept constraints hold under the order. The `records` become a table of the plan, under `key`.

    A cell is a number, a str, an event, a task, an owner or a list of those.
    """

    key: str = ""
    records: Iterable[Mapping[str, Any]] = ()


@dataclass(frozen=True)
class Inconsistent:
    """They do not. There is at least one conflict, and the candidate breaks each."""

    conflicts: Sequence[Conflict]


@dataclass(frozen=True)
class Mistimed:
    """The order may do, but the candidate's times break each of these, of which there is at least one."""

    requirements: Sequence[Requirement]


@dataclass(frozen=True)
class Stopped:
    """No answer, because `Candidate.should_stop` returned true."""


Verdict: TypeAlias = Consistent | Inconsistent | Mistimed | Stopped
