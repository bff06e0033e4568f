"""The CP-SAT model."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar

from ..model import Flow, Hop, Problem, Route, Use
from ..runs import Run
from .analysis import may_run_at_start, rivals, whole

Paths = dict[Flow, list[Route]]


class Model:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        disjunctions = (gaps for c in problem.constraints for gaps in c.times)
        ends = ([whole(b or 0) for gap in gaps for b in (gap.low, gap.high)] for gaps in disjunctions)
        self.top = sum(max(map(abs, bounds)) for bounds in ends)
        self.at = {event: self.model.new_int_var(0, self.top, event) for event in problem.events}
        self.keep = {
            c.name: self.model.new_int_var(0 if c.weight else 1, 1, c.name) for c in problem.constraints
        }
        self.lengths: dict[tuple[str | None, str], int | IntVar] = {}

    def add_times(self) -> None:
        model, at, top = self.model, self.at, self.top
        for c in self.problem.constraints:
            kept = self.keep[c.name]
            for gaps in c.times:
                picks = [kept] if len(gaps) == 1 else [model.new_bool_var("") for _ in gaps]
                model.add_bool_or([*picks, ~kept])
                for gap, pick in zip(gaps, picks):
                    low = -top if gap.low is None else whole(gap.low)
                    high = top if gap.high is None else whole(gap.high)
                    distance = at[gap.to] - (at[gap.since] if gap.since else 0)
                    model.add_linear_constraint(distance, low, high).only_enforce_if(pick)
                    if c.name in self.problem.tasks:
                        self.lengths[gap.since, gap.to] = (
                            low if low == high else model.new_int_var(low, high, "")
                        )
            for horizon in c.horizons:
                for stamp in at.values():
                    model.add(stamp <= whole(horizon)).only_enforce_if(kept)

    def cumulative(
        self, parts: Sequence[tuple[Flow | Use, IntVar, Fraction]], capacity: Fraction | int
    ) -> None:
        interval = self.model.new_optional_interval_var
        spans = [
            interval(self.at[p.start], self.lengths[p.start, p.end], self.at[p.end], present, "")
            for p, present, _ in parts
        ]
        if all(capacity / 2 < amount <= capacity for *_, amount in parts):
            self.model.add_no_overlap(spans)
        else:
            self.model.add_cumulative(spans, [whole(amount) for *_, amount in parts], whole(capacity))

    def add_resources(self) -> None:
        uses = [(use, self.keep[c.name], use.amount) for c in self.problem.constraints for use in c.uses]
        for resource, capacity in self.problem.resources.items():
            self.cumulative([part for part in uses if part[0].resource == resource], capacity)

    def add_cuts(self, paths: Paths) -> None:
        """Flows that cannot avoid a link, or a node's exits or entries, share that capacity outright."""
        links = self.problem.links
        nodes = sorted({node for hop in links for node in hop})
        cuts = [{hop} for hop in links]
        cuts += [{hop for hop in links if hop[side] == node} for node in nodes for side in (0, 1)]
        for cut in cuts:
            crossing = [f for f, options in paths.items() if all(cut & set(path) for path in options)]
            capacity = sum(links[hop].bandwidth for hop in cut)
            self.cumulative([(f, self.keep[f.name], f.throughput) for f in crossing], capacity)

    def add_pinned_routes(self, paths: Paths) -> None:
        routes = {
            (flow, path): self.model.new_bool_var("") for flow, options in paths.items() for path in options
        }
        for flow, options in paths.items():
            self.model.add(sum(routes[flow, path] for path in options) == self.keep[flow.name])
        for hop, link in self.problem.links.items():
            users = [(flow, pick, flow.throughput) for (flow, path), pick in routes.items() if hop in path]
            self.cumulative(users, link.bandwidth)

    def add_stage(
        self, opener: Flow, group: list[Flow], paths: Paths, possible: Callable[[Flow, Flow], bool]
    ) -> None:
        """Routes whatever is under way when `opener` starts."""
        model, at, now = self.model, self.at, self.at[opener.start]
        load: dict[Hop, list[cp_model.LinearExpr]] = defaultdict(list)
        for flow in (flow for flow in group if possible(flow, opener)):
            picks = [model.new_bool_var("") for _ in paths[flow]]
            excuses: list[cp_model.LiteralT] = [~self.keep[flow.name], ~self.keep[opener.name]]
            if flow is not opener:
                excuses += [later := model.new_bool_var(""), over := model.new_bool_var("")]
                model.add(at[flow.start] > now).only_enforce_if(later)
                model.add(at[flow.start] <= now).only_enforce_if(~later)
                model.add(at[flow.end] <= now).only_enforce_if(over)
                model.add(at[flow.end] > now).only_enforce_if(~over)
            model.add_bool_or([*picks, *excuses])
            for path, pick in zip(paths[flow], picks):
                for hop in path:
                    load[hop].append(whole(flow.throughput) * pick)
        for hop, terms in load.items():
            model.add(sum(terms) <= whole(self.problem.links[hop].bandwidth))

    def add_network(self, pinned: bool) -> None:
        paths, groups = rivals(self.problem)
        self.add_cuts(paths)
        if pinned:
            self.add_pinned_routes(paths)
            return
        possible = may_run_at_start(self.problem)
        for group in (group for group in groups if any(len(paths[flow]) != 1 for flow in group)):
            for opener in group:
                self.add_stage(opener, group, paths, possible)

    def add_goal(self) -> None:
        if self.problem.goal == "makespan":
            makespan = self.model.new_int_var(0, self.top, "makespan")
            for stamp in self.at.values():
                self.model.add(makespan >= stamp)
            self.model.minimize(makespan)
        else:
            costs = (whole(c.weight) * (1 - self.keep[c.name]) for c in self.problem.constraints if c.weight)
            self.model.minimize(sum(costs))


def solve(problem: Problem, limit: float, threads: int, pinned: bool) -> Run:
    built = Model(problem)
    built.add_times()
    built.add_resources()
    built.add_network(pinned)
    built.add_goal()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, threads
    status = solver.status_name(solver.solve(built.model)).lower()
    best = round(solver.objective_value) if status in ("optimal", "feasible") else None
    if pinned:
        status = "unknown" if best is None else "feasible"
    return Run(status, best, solver.wall_time)
