"""A theory: tasks of different kinds cannot share a zone at once, though any number of one kind can."""

from itertools import combinations

import gcdo
from gcdo.theory import (
    Candidate,
    Conflict,
    Consistent,
    Fields,
    Inconsistent,
    Kind,
    Owner,
    Spec,
    Theory,
    Verdict,
    overlap,
)


class Zones(Theory):
    name = "zones"
    statements = (
        Spec(
            "occupy",
            "Keeps other kinds of work out of a zone during a task.",
            items={"zone": Kind.WORD},
            keys={"during": Kind.TASK, "kind": Kind.WORD},
        ),
    )

    def __init__(self) -> None:
        self.stays: list[tuple[Owner, Fields]] = []

    def read(self, keyword: str, fields: Fields, owner: Owner | None) -> None:
        assert owner is not None, "only a declaration has none"
        self.stays.append((owner, fields))

    def check(self, candidate: Candidate) -> Verdict:
        kept = [(owner, stay) for owner, stay in self.stays if candidate.keeps(owner)]
        conflicts = []
        for (owner, one), (rival, other) in combinations(kept, 2):
            if one["zone"] == other["zone"] and one["kind"] != other["kind"]:
                together = overlap([one["during"], other["during"]])
                if all(candidate.implies(*pair) for pair in together):
                    conflicts.append(Conflict(together, [owner, rival]))
        return Inconsistent(conflicts) if conflicts else Consistent()


if __name__ == "__main__":
    solver = gcdo.Solver(theories=[Zones])
    solver.load("task weld duration=3h; occupy hull during=weld kind=hot; horizon 4h")
    paint = solver.add_task("paint", 2 * 3600)
    solver.add(gcdo.Statement("occupy", zone="hull", during=paint, kind="fumes"), name="indoors", weight=5)
    print(gcdo.testkit.audit(solver))
    print(solver.minimize())
