//! Where tasks choose among capacities, each capacity does its share of the work between its first release and the
//! makespan less its shortest tail.

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::super::packing::{Bin, Needs, Packing};
use super::Encoding;
use super::loads::{Load, energy};
use crate::search::LARGEST;

/// The true terms weigh at most `limit * (makespan - idle)`.
pub struct Workload {
    pub terms: Vec<(Literal, i64)>,
    pub limit: i64,
    pub idle: i64,
}

impl Encoding {
    pub(super) fn add_workload(&mut self, load: &Load) -> Option<()> {
        let (domains, makespan) = (&self.cdcl.kernel.domains, self.makespan?);
        let tasks = load.tasks.iter().filter(|task| energy(task) > 0 && self.counted[task.end.var.number()]);
        tasks.clone().find(|task| self.groups.of(task.present).is_some())?;
        let release = tasks.clone().map(|task| domains.earliest(task.start)).min()?;
        // With no task at all, the makespan still has its own bound.
        let idle = (release + tasks.clone().map(|task| self.tail(task)).min()?).min(domains.lower(makespan));
        let most = tasks.clone().map(energy).sum::<i128>()
            + i128::from(load.limit) * i128::from(2 * self.scale.horizon);
        (most <= LARGEST >> 24 && load.limit > 0).then_some(())?;

        let terms: Vec<_> = tasks.map(|task| (task.present, energy(task) as i64)).collect();
        let (lifted, kernel) = (self.groups.lifted(terms.iter().copied()), &mut self.cdcl.kernel);
        let room = Point { var: Var::ZERO, offset: -load.limit * idle };
        kernel.linears.add_mixed(lifted, [(-makespan, load.limit)], room, &kernel.domains);
        self.relaxations.workloads.push(Workload { terms, limit: load.limit, idle });
        Some(())
    }

    /// At the root: one for each set of workloads that tasks choose among. `prices` are by workload.
    pub fn packings(&self, prices: &[f64]) -> Vec<Packing> {
        let (domains, workloads) = (&self.cdcl.kernel.domains, &self.relaxations.workloads);
        let packing = |pool: Vec<usize>| {
            let top = pool.iter().map(|&index| prices[index]).fold(0.0, f64::max);
            let (mut bins, mut needs) = (Vec::new(), FxHashMap::<Literal, Needs>::default());
            for &index in &pool {
                let Workload { ref terms, limit, idle } = workloads[index];
                let (sure, open): (Vec<_>, Vec<_>) =
                    terms.iter().partition(|(present, _)| domains.is_true(*present));
                open.into_iter()
                    .for_each(|(present, work)| needs.entry(present).or_default().push((bins.len(), work)));
                let price = if top > 0.0 { (1000.0 * prices[index] / top).round() as i64 } else { 1 };
                bins.push(Bin { limit, idle, taken: sure.iter().map(|(_, work)| work).sum(), price });
            }
            let groups = distinct(needs.keys().filter_map(|&member| self.groups.of(member)));
            let applying = groups
                .iter()
                .map(|&group| &self.groups.all[group])
                .filter(|group| domains.is_true(group.applies));
            let tasks = applying.map(|group| {
                let open = group.members.iter().filter(|&&member| !domains.is_false(member));
                open.map(|member| needs.remove(member).unwrap_or_default()).collect()
            });
            Packing::new(bins, tasks.collect())
        };
        let pools =
            self.groups.pools(workloads.iter().map(|workload| workload.terms.iter().map(|term| term.0)));
        pools.into_iter().filter(|pool| pool.len() > 1).filter_map(packing).collect()
    }
}
