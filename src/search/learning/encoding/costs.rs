//! The cost of a plan: the relaxed weights, and a variable for each way to miss an elastic limit.
//!
//! Against a deadline, the earliest times miss least, so their bounds give the exact cost. Other misses
//! are only pruned by, until a full assignment has its best times worked out.

use gcdo_algorithms::best_times::{Arc, cheapest};
use gcdo_kernel::{Literal, Point, Stretch, Var};

use super::{Encoding, Meaning};
use crate::model::EventId;
use crate::search::Query;
use crate::search::compiled::{Lag, Times};

/// The times of a full assignment.
pub enum Timed {
    /// By event.
    At(Vec<i64>),
    /// Its misses cost more than the bounds say, as this clause does.
    Dearer(Vec<Literal>),
    Interrupted,
}

impl Encoding {
    /// The literal of each soft constraint, with its weight.
    pub fn weighted(&self, query: &Query<'_>) -> impl Iterator<Item = (Literal, i64)> {
        query.softs().map(|(id, weight)| (self.kept[id.index()], self.scale.units(weight)))
    }

    pub(super) fn add_costs(&mut self, query: &Query<'_>, times: &Times) {
        for elastic in &times.elastics {
            let applies = self.literal(&elastic.guard);
            for Lag { from, to, least } in elastic.distance.lags() {
                self.add_miss(applies, self.point(from), self.point(to), least, elastic.slope);
            }
        }
        for horizon in &times.horizons {
            if let Some((slope, makespan)) = horizon.slope.zip(self.makespan) {
                let applies = self.literal(&horizon.guard);
                self.add_miss(applies, makespan.into(), Var::ZERO.into(), -horizon.limit, slope);
            }
        }
        self.cost = self.new_var(0, self.scale.total_cost, Meaning::Internal);
        if !self.stretches.is_empty() {
            let missed = self.new_var(0, self.scale.total_cost, Meaning::Internal);
            let (kernel, misses) =
                (&mut self.cdcl.kernel, self.stretches.iter().map(|(each, slope)| (each.miss, *slope)));
            kernel.linears.add_mixed(Vec::new(), misses, missed.into(), &kernel.domains);
            self.missed = Some(missed);
        }
        let terms = self.weighted(query).map(|(kept, weight)| (!kept, weight)).collect();
        let kernel = &mut self.cdcl.kernel;
        kernel.linears.add_mixed(terms, self.missed.map(|var| (var, 1)), self.cost.into(), &kernel.domains);
    }

    fn add_miss(&mut self, applies: Literal, from: Point, to: Point, distance: i64, slope: i64) {
        let most = distance - self.root_distance(from, to).0;
        if most <= 0 || applies == Literal::FALSE {
            return;
        }
        let miss = self.new_var(0, most, Meaning::Internal);
        let stretch = Stretch { applies, from, to, distance, miss };
        match (from.var, to.var) {
            _ if from.var == to.var => self.cdcl.add_clause(vec![!applies, miss.at_least(most)], 0),
            (_, Var::ZERO) => self.imply_at_root(applies, from, miss.into(), distance),
            (Var::ZERO, _) => self.imply_at_root(applies, -to, miss.into(), distance),
            _ => self.cdcl.kernel.resources.add_stretch(stretch),
        }
        self.stretches.push((stretch, slope));
    }

    /// The cheapest times under the edges and bounds of a full assignment, and among those the earliest,
    /// or the ones with this event latest.
    pub fn best_times(&mut self, latest: Option<EventId>, stop: &dyn Fn() -> bool) -> Timed {
        let (arcs, reasons) = self.active_arcs();
        let domains = &mut self.cdcl.kernel.domains;
        let count = self.time_vars + 1 + usize::from(self.makespan.is_some());
        let times = (0..count).map(|number| domains.lower(Var::numbered(number))).collect();
        let latest = latest.map(|event| self.points[event.index()].var.number());
        domains.effort += 30 * arcs.len() as u64 + self.cdcl.kernel.differences.edges.len() as u64;
        let mut stop = |steps: u64| {
            domains.effort += 4 * steps;
            stop()
        };
        let Some(timing) = cheapest(&arcs, times, latest, &mut stop) else { return Timed::Interrupted };
        match self.missed {
            Some(missed) if timing.cost > domains.lower(missed).into() => {
                let blamed = timing.blamed.iter().map(|&arc| !reasons[arc]);
                Timed::Dearer(blamed.chain([missed.at_least(timing.cost as i64)]).collect())
            }
            _ => Timed::At(
                self.points.iter().map(|point| timing.times[point.var.number()] + point.offset).collect(),
            ),
        }
    }

    /// Between the times and the makespan, by their variables' numbers; each with the literal that it rests on.
    fn active_arcs(&self) -> (Vec<Arc>, Vec<Literal>) {
        let (domains, count) =
            (&self.cdcl.kernel.domains, self.time_vars + 1 + usize::from(self.makespan.is_some()));
        let arc = |from: Var, to: Var, distance, price| Arc {
            from: from.number(),
            to: to.number(),
            distance,
            price,
        };
        let edges = self.cdcl.kernel.differences.edges.iter().step_by(2);
        let edges = edges
            .filter(|edge| edge.from.number().max(edge.to.number()) < count && domains.is_true(edge.enabler));
        let bounds = (1..count).map(Var::numbered).flat_map(|var| {
            let (lower, upper) = (domains.lower(var), domains.upper(var));
            [
                (arc(Var::ZERO, var, lower, None), var.at_least(lower)),
                (arc(var, Var::ZERO, -upper, None), var.at_most(upper)),
            ]
        });
        let misses =
            self.stretches.iter().filter(|(each, _)| domains.is_true(each.applies)).map(|&(each, slope)| {
                let distance = each.distance + each.from.offset - each.to.offset;
                (arc(each.from.var, each.to.var, distance, Some(slope)), each.applies)
            });
        edges
            .map(|edge| (arc(edge.from, edge.to, edge.weight, None), edge.enabler))
            .chain(bounds)
            .chain(misses)
            .unzip()
    }
}
