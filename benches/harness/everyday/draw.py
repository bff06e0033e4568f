"""What the everyday shapes vary in the same way."""

import random
from collections.abc import Iterable, Iterator

HOUR, DAY = 60, 1440


class Draw:
    """Times are in minutes until they are written."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.size = rng.randint(8, 25)
        self.has_units = self.chance(0.7)
        # Without them, a shape says the same in the words of tasks, times and resources, where it can.
        self.has_calendars = self.chance(0.6)

    def chance(self, share: float = 0.5) -> bool:
        return self.rng.random() < share

    def time(self, minutes: int) -> str:
        if not self.has_units:
            return str(minutes)
        return f"{minutes / HOUR:g}h" if minutes % 30 == 0 and minutes >= HOUR else f"{minutes}min"

    def rate(self, amount: int) -> str:
        return f"soft {amount}/{self.rng.choice(['h', 'min']) if self.has_units else 's'}"

    def durations(self, low: int, high: int, count: int = 0) -> list[int]:
        """All alike, of a few kinds, or all sorts; in steps of 1, 5 or 15 minutes."""
        step = self.rng.choice([1, 5, 15])
        possible = [minutes for minutes in range(low, high + 1) if minutes % step == 0]
        kinds = self.rng.choices(possible, k=self.rng.choice([1, 2, 3, 100]))
        return self.rng.choices(kinds, k=count or self.size)

    def weights(self, count: int = 0) -> list[int]:
        most = self.rng.choice([1, 3, 10])
        return [self.rng.randint(1, most) for _ in range(count or self.size)]

    def share(self, amount: float, low: float, high: float, step: int = 5) -> int:
        """Some share of the amount, in whole steps."""
        return step * max(1, round(amount * self.rng.uniform(low, high) / step))

    def window(self, task: str, first: int, last: int) -> str:
        return f"time {task}.start >= {self.time(first)}; time {task}.end <= {self.time(last)}"

    def optional(self, task: str, minutes: int, weight: int, needs: str) -> Iterator[str]:
        """A task that may be left out at a price, or one that stays while what it needs is given up."""
        if self.has_calendars:
            yield f"soft {weight} task {task} duration={self.time(minutes)}"
            yield f"needs_{task}: {{ {needs} }}"
        else:
            yield f"task {task} duration={self.time(minutes)}"
            yield f"keep_{task}: soft {weight} {{ {needs} }}"

    def closed(self, resource: str, capacity: int, spans: Iterable[tuple[int, int]]) -> Iterator[str]:
        for index, (first, last) in enumerate(spans):
            if self.has_calendars:
                yield f"close {resource} from={self.time(first)} to={self.time(last)}"
            else:
                task = f"{resource}_off{index}"
                yield f"task {task} duration={self.time(last - first)}"
                yield f"time {task}.start == {self.time(first)}"
                yield f"use {resource} during={task} amount={capacity}"


def any_of(label: str, bodies: Iterable[str]) -> str:
    return f"{label}: " + " or ".join(f"{{ {body} }}" for body in bodies)
