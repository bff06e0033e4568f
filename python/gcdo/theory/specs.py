"""The one description of a statement, from which parsing, diagnostics, `help` and `to_gco` derive."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Literal, TypeAlias

from .. import quantities
from ..model import Event

Dimension: TypeAlias = Literal["number", "time", "rate", "percent"]
Fields: TypeAlias = Mapping[str, Any]
"""By name: an `Event`, a `Task`, an exact `Decimal`, a `str`, an `Arrow` or a list. `inf` is `Decimal("inf")`."""


@dataclass(frozen=True)
class Kind:
    """What a field holds. Times are in seconds, rates in kbps."""

    _tag: str
    _detail: "str | Kind | None" = None

    EVENT: ClassVar["Kind"]
    TASK: ClassVar["Kind"]
    WORD: ClassVar["Kind"]
    """Any name."""
    MOMENT: ClassVar["Kind"]
    """A fixed time that joins the order, as the event that `moment` gives."""

    @staticmethod
    def quantity(dimension: Dimension = "number") -> "Kind":
        """A quantity that is not negative."""
        return Kind("quantity", dimension)

    @staticmethod
    def signed(dimension: Dimension = "number") -> "Kind":
        return Kind("signed", dimension)

    @staticmethod
    def limit(dimension: Dimension = "number") -> "Kind":
        """A quantity that is not negative, or `inf`."""
        return Kind("limit", dimension)

    @staticmethod
    def declares(namespace: str, *, again: bool = False) -> "Kind":
        """A name that the declaration adds to a namespace. It must be new, unless it may be declared `again`."""
        return Kind("redeclares" if again else "declares", namespace)

    @staticmethod
    def refers(namespace: str) -> "Kind":
        """A name that was declared in this namespace."""
        return Kind("refers", namespace)

    @staticmethod
    def arrow(namespace: str, *, two_way: bool = False) -> "Kind":
        """`a -> b`, and `a <-> b` too if it is `two_way`, on names that need no declaration."""
        return Kind("two_way_arrow" if two_way else "arrow", namespace)

    @staticmethod
    def list_of(kind: "Kind") -> "Kind":
        return Kind("list", kind)


Kind.EVENT, Kind.TASK, Kind.WORD, Kind.MOMENT = map(Kind, ("event", "task", "word", "moment"))


@dataclass(frozen=True)
class Spec:
    """The shape of a statement: `keyword ITEM… KEY=VALUE…`. The `optional` keys may be left out.

    A `declaration` describes the world, and sets aside what was learned from the theory unless it `never_loosens`.
    Any other statement is a constraint, which may be soft, grouped and retracted.
    """

    keyword: str
    summary: str
    _: KW_ONLY
    items: Mapping[str, Kind] = field(default_factory=dict)
    keys: Mapping[str, Kind] = field(default_factory=dict)
    optional: Mapping[str, Kind] = field(default_factory=dict)
    declaration: bool = False
    never_loosens: bool = False
    example: str | None = None


class StatementError(Exception):
    """Raised by `read` to refuse a statement. The diagnostic points at the field, if one is named."""

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def moment(time: quantities.Number) -> Event:
    """The event that stands in the order for the time in a `Kind.MOMENT` field."""
    return Event(f"@{quantities.exact(quantities.number(time)):f}")
