"""What a theory may see of the search. It can be asked only during the call that it is passed to."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import TypeVar

from .. import _core
from ..model import Event, Task
from ..quantities import exact
from .replies import Owner, Precedence

_Item = TypeVar("_Item")


class _Order:
    def keeps(self, owner: Owner) -> bool:
        """Whether the constraint is known to be in force."""
        return _core.keeps(owner._index)

    def implies(self, before: Event, after: Event) -> bool:
        """Whether one event is known to come before another."""
        return _core.implies(before.name, after.name)


class Candidate(_Order):
    """A total order, and the constraints kept under it. It may break those of other theories, even put a task's
    end before its start."""

    def __init__(self, names: list[str], times: list[int] | None) -> None:
        self._names, self._times = names, times

    @cached_property
    def order(self) -> list[Event]:
        return [Event(name) for name in self._names]

    @cached_property
    def times(self) -> dict[Event, Decimal] | None:
        """None while the order is judged alone. A theory that needs times is asked again with them."""
        return None if self._times is None else dict(zip(self.order, map(exact, self._times)))

    def weight(self, owner: Owner) -> Decimal | None:
        """What relaxing the constraint costs in this query. None if it cannot be relaxed."""
        weight = _core.weight(owner._index)
        return None if weight is None else exact(weight)

    def should_stop(self) -> bool:
        """Whether to give up with `Stopped`. A check that can take long asks often."""
        return _core.should_stop()


class PartialOrder(_Order):
    """What the search has decided so far. All that is new involves a changed event or a newly kept owner."""

    def __init__(self, changed_events: list[Event], newly_kept: list[Owner]) -> None:
        self.changed_events, self.newly_kept = changed_events, newly_kept


def overlap(tasks: Iterable[Task]) -> list[Precedence]:
    """The precedences that hold exactly when all the tasks share a stage: each start before each end."""
    tasks = list(tasks)
    return [(first.start, second.end) for first in tasks for second in tasks]


def shrink(items: Iterable[_Item], fails: Callable[[Sequence[_Item]], bool]) -> list[_Item]:
    """Shrinks a failing list until no single item can go, trying to drop the earliest first."""
    needed, place = list(items), 0
    while place < len(needed):
        fewer = needed[:place] + needed[place + 1 :]
        needed, place = (fewer, place) if fails(fewer) else (needed, place + 1)
    return needed
