"""Holds theories against exhaustive enumeration on small problems."""

from typing import NamedTuple

from .solver import Solver


class Audit(NamedTuple):
    """What an audit covered. A count of 0 means that the problem did not exercise that part of the theory."""

    candidates: int
    bounding_constraints: int
    facts: int
    requirements: int
    least_cost: float | None


def audit(solver: Solver) -> Audit:
    """Asks each theory about every order with every subset of the constraints, and holds against those verdicts
    all else that it claims, and each search's optimum. Raises `AuditError` with the order that refutes a claim.

    An unsound conflict makes the solver prove a wrong optimum, and no check of the plan can notice. So audit a
    few dozen random problems, of four or five events each.
    """
    (candidates, bounds, facts, requirements), least_cost = solver._session.audit()
    return Audit(candidates, bounds, facts, requirements, least_cost)
