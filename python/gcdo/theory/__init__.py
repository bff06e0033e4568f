"""Statements of your own, and how they judge orders. The contract is that of a theory in Rust."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import ClassVar

from .orders import Candidate, PartialOrder, overlap, shrink
from .replies import (
    Booking,
    Capacity,
    Conflict,
    Consistent,
    Fact,
    Inconsistent,
    Level,
    Mistimed,
    Owner,
    Remark,
    Requirement,
    Stopped,
    Verdict,
)
from .specs import Fields, Kind, Spec, StatementError, moment

__all__ = [
    "Booking",
    "Candidate",
    "Capacity",
    "Conflict",
    "Consistent",
    "Fact",
    "Fields",
    "Inconsistent",
    "Kind",
    "Level",
    "Mistimed",
    "Owner",
    "PartialOrder",
    "Remark",
    "Requirement",
    "Spec",
    "StatementError",
    "Stopped",
    "Theory",
    "Verdict",
    "moment",
    "overlap",
    "shrink",
]


class Theory(ABC):
    """A kind of constraint that the solver does not know by itself. Two rules make the searches sound:

    - Relaxing never hurts: an order that is consistent with some constraints is so with any subset of them.
      What can help is a declaration.
    - A conflict holds everywhere: in every order with its precedences, whatever else is added.

    The solver makes a new instance and replays the statements whenever it needs one, as after a `pop` or for
    another thread, so there is no undo to write. An exception ends the query, and reaches its caller.
    """

    name: ClassVar[str]
    statements: ClassVar[Sequence[Spec]]

    @abstractmethod
    def read(self, keyword: str, fields: Fields, owner: Owner | None) -> None:
        """Takes in a statement that matches its spec. A declaration has no owner.

        To refuse it, raise `StatementError` and leave the theory as it was.
        """

    @abstractmethod
    def check(self, candidate: Candidate) -> Verdict:
        """Judges a total order under the constraints that the candidate keeps, ignoring all others."""

    def requirements(self) -> Iterable[Requirement]:
        """The gaps that are part of its meaning. Every search enforces them, so `check` need not."""
        return ()

    def needs_times(self) -> bool:
        """Whether `check` looks at `Candidate.times`, and may answer `Mistimed`."""
        return False

    def post(self) -> Iterable[Fact]:
        """What is known before the search. Each fact must follow from `check`, and a search may ignore it."""
        return ()

    def propagate(self, partial: PartialOrder) -> Iterable[Conflict]:
        """Objects to a partial order."""
        return ()

    def reserve(self, booking: int, start: Decimal, end: Decimal) -> bool:
        """Tries to fit a posted `Booking` beside those reserved already, so that the local search can build plans.

        The answer is only a hint. Every plan still goes through `check`, which must ignore what is reserved.
        """
        return True

    def release(self, booking: int) -> None:
        """Undoes a `reserve` that returned true."""
        return

    def rivals(self, booking: int, start: Decimal, end: Decimal) -> Iterable[int]:
        """Reserved bookings whose release would make room for this one. Without any, the search guesses."""
        return ()

    def explain(self, conflict: Conflict, candidate: Candidate) -> str | None:
        """Says in the user's terms why a conflict holds that `check` gave for this candidate."""
        return None

    def verify(self, plan: Candidate) -> Iterable[Remark]:
        """How a finished plan, which has times, breaks the kept constraints. It should share no code with
        `check`, which the solver falls back on unless this is overridden."""
        return ()

    def warnings(self) -> Iterable[Remark]:
        """What is legal, but probably a slip."""
        return ()
