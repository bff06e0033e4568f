"""What a constraint requires. A body belongs to no solver until it is added to one."""

from collections.abc import Iterable
from typing import Any, NoReturn, TypeAlias

from .errors import InputError

Part: TypeAlias = tuple[str, Any]

_CLAUSES = ("prec", "time", "pick")


class Body:
    """`a & b` requires both, and is kept or relaxed as one. `a | b` requires either.

    Alternatives may hold groups, but nothing nests deeper.
    """

    __slots__ = ("_alternatives",)

    def __init__(self, *alternatives: tuple[Part, ...]) -> None:
        self._alternatives = alternatives

    def __and__(self, other: "Body") -> "Body":
        return all_of([self, other])

    def __or__(self, other: "Body") -> "Body":
        return any_of([self, other])

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "a body has no truth value: write & and | for `and` and `or`, and `between` for a range"
        )

    def __repr__(self) -> str:
        def keyword(part: Part) -> str:
            return str(part[1][0]) if part[0] == "statement" else part[0]

        return f"<Body {' | '.join(' & '.join(map(keyword, parts)) for parts in self._alternatives)}>"


def alternatives_of(body: Body) -> tuple[tuple[Part, ...], ...]:
    if not isinstance(body, Body):
        hint = "; `==` compares events themselves, so write `event.at(time)` or `event.at(other)`"
        hint = hint if isinstance(body, bool) else ""
        raise TypeError(f"expected a body, such as `a < b` or `Use(...)`, not {type(body).__name__}{hint}")
    return body._alternatives


def all_of(bodies: Iterable[Body]) -> Body:
    """A group, which is kept or relaxed as one."""
    members = [alternatives_of(body) for body in bodies]
    if len(members) == 1:
        return Body(*members[0])
    if not members:
        raise InputError("a group needs at least one body")
    if any(len(alternatives) > 1 for alternatives in members):
        raise InputError("alternatives cannot stand in a group: put the rest of the group in each of them")
    return Body(tuple(part for (parts,) in members for part in parts))


def any_of(bodies: Iterable[Body]) -> Body:
    """Alternatives, of which a plan chooses one.

    Precedences alone make one `prec … or …`, as in the language, and so do time bounds alone and picks alone.
    """
    alternatives = [parts for body in bodies for parts in alternatives_of(body)]
    if not alternatives:
        raise InputError("there must be at least one alternative")
    kind = alternatives[0][0][0]
    if kind in _CLAUSES and all(len(parts) == 1 and parts[0][0] == kind for parts in alternatives):
        return Body(((kind, tuple(atom for ((_, atoms),) in alternatives for atom in atoms)),))
    return Body(*alternatives)


def atoms_of(body: Body, kind: str, wanted: str) -> list[Any]:
    """The atoms of a group that has nothing but single atoms of one kind."""
    parts, *others = alternatives_of(body)
    if others or any(tag != kind or len(atoms) != 1 for tag, atoms in parts):
        raise InputError(f"expected {wanted}")
    return [atoms[0] for _, atoms in parts]
