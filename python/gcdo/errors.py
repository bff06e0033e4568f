"""What the package raises, and what it warns with."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Error(Exception):
    """The base of gcdo's exceptions."""


class Mistake(NamedTuple):
    """One error in a script. `text` is the line that it stands in; lines and columns count from 1."""

    message: str
    help: str | None = None
    source: str | None = None
    line: int | None = None
    column: int | None = None
    text: str | None = None


class InputError(Error, ValueError):
    """A script or a call was refused, and has changed nothing.

    `line`, `column` and `text` are those of the first of the `mistakes`, or None where it has no place.
    """

    def __init__(self, message: str, mistakes: Iterable[tuple[Any, ...]] = ()) -> None:
        super().__init__(message)
        self.mistakes = [Mistake(*mistake) for mistake in mistakes] or [Mistake(message)]
        first = self.mistakes[0]
        self.line, self.column, self.text = first.line, first.column, first.text


class BusyError(Error, RuntimeError):
    """The solver was called during a query: from a callback, a theory or another thread."""


class TheoryError(Error):
    """A theory broke its contract."""


class AuditError(Error, AssertionError):
    """`testkit.audit` refuted something that a theory claims."""


class InternalError(Error):
    """A bug in gcdo. The answer is withheld, and other solvers are not affected."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a query. `result` is what the query would have returned at a time limit."""

    def __init__(self, result: object) -> None:
        super().__init__()
        self.result: Any = result

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.result,), self.__dict__


class ModelWarning(UserWarning):
    """Something in the problem is legal, but probably a slip."""
