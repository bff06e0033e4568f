"""The flows of the CP-SAT model, on links that are always there."""

from collections import defaultdict

from ortools.sat.python.cp_model import LinearExprT, LiteralT

from ..model import Body, Flow, Hop
from .analysis import may_run_at_start, rivals, whole
from .cpsat_model import Load, Model


class Network:
    def __init__(self, built: Model) -> None:
        self.built, self.model, self.links = built, built.model, built.problem.links
        flows = [(flow, force) for _, body, force in built.bodies for flow in body.flows]
        self.kept = {flow: built.binds(force, [flow.start]) for flow, force in flows}
        self.paths, self.groups = rivals(built.problem)
        self.may_overlap = may_run_at_start(built.problem)

    def load(self, flow: Flow, present: LiteralT) -> Load:
        return self.built.interval(flow.start, flow.end, present, Body()), flow.throughput

    def add_cuts(self) -> None:
        """Flows that cannot avoid a link, or a node's exits or entries, share that capacity outright."""
        nodes = sorted({node for hop in self.links for node in hop})
        cuts = [{hop} for hop in self.links]
        cuts += [{hop for hop in self.links if hop[side] == node} for node in nodes for side in (0, 1)]
        for cut in cuts:
            crossing = [flow for flow, paths in self.paths.items() if all(cut & set(path) for path in paths)]
            capacity = sum(self.links[hop].capacity for hop in cut)
            self.built.cumulative([self.load(flow, self.kept[flow]) for flow in crossing], capacity)

    def add_pinned_routes(self) -> None:
        routes = [
            (flow, path, pick)
            for flow, paths in self.paths.items()
            for path, pick in zip(paths, self.built.one_of(len(paths), self.kept[flow]))
        ]
        for hop, link in self.links.items():
            self.built.cumulative(
                [self.load(flow, pick) for flow, path, pick in routes if hop in path], link.capacity
            )

    def add_stage(self, opener: Flow, group: list[Flow]) -> None:
        """Routes whatever is under way when `opener` starts."""
        model, at, now = self.model, self.built.at, self.built.at[opener.start]
        load: dict[Hop, list[LinearExprT]] = defaultdict(list)
        for flow in (flow for flow in group if self.may_overlap(flow, opener)):
            picks = [model.new_bool_var("") for _ in self.paths[flow]]
            excuses: list[LiteralT] = [~self.kept[flow], ~self.kept[opener]]
            if flow is not opener:
                excuses += [later := model.new_bool_var(""), over := model.new_bool_var("")]
                model.add(at[flow.start] > now).only_enforce_if(later)
                model.add(at[flow.start] <= now).only_enforce_if(~later)
                model.add(at[flow.end] <= now).only_enforce_if(over)
                model.add(at[flow.end] > now).only_enforce_if(~over)
            model.add_bool_or([*picks, *excuses])
            for path, pick in zip(self.paths[flow], picks):
                for hop in path:
                    load[hop].append(whole(flow.throughput) * pick)
        for hop, terms in load.items():
            model.add(sum(terms) <= whole(self.links[hop].capacity))

    def add(self, pinned: bool) -> None:
        problem = self.built.problem
        spans = [span for body in problem.bodies() for span in body.closures]
        spans += [w for hop in self.links for w in problem.windows[hop] if w.start or w.end]
        if any(span.place in self.links for span in spans) or any(flow.fixed for flow in self.kept):
            raise ValueError("the CP-SAT model takes no fixed routes, and no windows or closures of links")
        self.add_cuts()
        if pinned:
            self.add_pinned_routes()
            return
        for group in (group for group in self.groups if any(len(self.paths[flow]) != 1 for flow in group)):
            for opener in group:
                self.add_stage(opener, group)
