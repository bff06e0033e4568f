"""Other solvers' models of the benchmark problems.

The models use half-open intervals and whole numbers, as a user of each peer would write them. That is
exact where tasks last a while, share no events and there is no other `prec`. A peer's seconds are its
solver's alone, without Python's start-up and the building of the model.
"""

import multiprocessing

from .. import reader
from ..instances import Instance
from ..runs import Run

# cpsat-pinned keeps each flow on one route throughout: a much smaller model whose plans are valid but
# whose optimum is only an upper bound.
NAMES = {
    "cpsat": "CP-SAT",
    "cpsat-pinned": "CP-SAT, pinned routes",
    "cpsat-requests": "CP-SAT, requests",
    "pyjobshop": "PyJobShop",
    "ruin": "ruin and recreate",
    "z3": "Z3",
}
BUILDING_SECONDS = 60


def solve(peer: str, instance: Instance, limit: float, threads: int) -> Run:
    # The packages may be installed only once the benchmark has started.
    from . import cpsat, ruin, shop_models, smt

    if peer in ("pyjobshop", "cpsat-requests"):
        if not instance.shop or peer not in instance.peers:
            raise ValueError("it has no model of this kind of problem")
        solver = shop_models.solve_shop if peer == "pyjobshop" else shop_models.solve_requests
        return solver(instance.shop, limit, threads)
    problem = reader.read(instance.script)[-1]
    if sum(len(body.precs) for body in problem.bodies()) > len(problem.tasks):
        raise ValueError("the peer models take no `prec`")
    if peer == "z3":
        return smt.solve(problem, limit)
    if peer == "ruin":
        return ruin.solve(problem, limit)
    return cpsat.solve(problem, limit, threads, pinned=peer == "cpsat-pinned")


class Referee:
    """Runs peers in one warm process, which it replaces if a peer overruns its limit by far."""

    def __init__(self) -> None:
        self.pool = multiprocessing.Pool(1)

    def run(self, peer: str, instance: Instance, limit: float, threads: int) -> Run:
        pending = self.pool.apply_async(solve, (peer, instance, limit, threads))
        try:
            return pending.get(2 * limit + BUILDING_SECONDS)
        except ValueError as error:
            raise RuntimeError(f"{NAMES[peer]} cannot run {instance.name}: {error}") from error
        except multiprocessing.TimeoutError:
            self.close()
            self.pool = multiprocessing.Pool(1)
            return Run("overran", None, limit)

    def close(self) -> None:
        self.pool.terminate()
