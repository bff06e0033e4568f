//! Bounds from several capacities at once, where tasks choose among them.
//!
//! Each capacity does its work between its first release and the makespan less its shortest tail. Any
//! weighted sum of these limits holds too, and in it a task counts with its cheapest alternative before
//! it has chosen. The best weights are the prices of the linear program that assigns the tasks.

use gcdo_algorithms::grouping::distinct;
use gcdo_kernel::{Activity, Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::super::packing::{Bin, Needs, Packing};
use super::Encoding;
use super::loads::{Load, energy};
use crate::search::LARGEST;

const PRICE_ROUNDS: usize = 300;
/// The price of the dearest capacity, as a whole number.
const TOP_PRICE: f64 = 1000.0;

/// The true terms weigh at most `limit * (makespan - idle)`.
struct Row {
    terms: Vec<(Literal, i64)>,
    limit: i64,
    idle: i64,
}

impl Encoding {
    pub(super) fn add_pools(&mut self, loads: &[Load], stop: &dyn Fn() -> bool) {
        let members = loads.iter().map(|load| load.tasks.iter().map(|task| task.present));
        for pool in self.groups.pools(members).iter().take_while(|_| !stop()) {
            let pool = &pool.iter().map(|&load| &loads[load]).collect::<Vec<_>>();
            self.add_pooled_knapsacks(pool, stop);
            let rows: Vec<Row> = pool.iter().filter_map(|load| self.row(load)).collect();
            rows.iter().for_each(|row| self.add_rows([(row, 1)]));
            if rows.len() > 1 {
                let (mut bins, tasks) = self.assignment(&rows);
                let prices = prices(&bins, &tasks, stop);
                self.cdcl.kernel.domains.effort += (4 * PRICE_ROUNDS * tasks.iter().flatten().count()) as u64;
                bins.iter_mut().zip(&prices).for_each(|(bin, price)| bin.price = *price);
                self.add_rows(rows.iter().zip(prices));
                self.packings.extend(Packing::new(bins, tasks));
            }
        }
    }

    /// The capacities as one, for the tasks that have deadlines.
    fn add_pooled_knapsacks(&mut self, pool: &[&Load], stop: &dyn Fn() -> bool) {
        let limit: i128 = pool.iter().map(|load| i128::from(load.limit)).sum();
        let tasks: Vec<Activity> = pool.iter().flat_map(|load| &load.tasks).copied().collect();
        if pool.len() > 1 && limit <= LARGEST {
            self.add_knapsacks(&Load::new(tasks, limit as i64), stop);
        }
    }

    fn row(&self, load: &Load) -> Option<Row> {
        let domains = &self.cdcl.kernel.domains;
        let tasks = load.tasks.iter().filter(|task| energy(task) > 0 && self.counted[task.end.var.number()]);
        let release = tasks.clone().map(|task| domains.earliest(task.start)).min()?;
        // With no task at all, the makespan still has its own bound.
        let idle =
            (release + tasks.clone().map(|task| self.tail(task)).min()?).min(domains.lower(self.makespan?));
        let most = tasks.clone().map(energy).sum::<i128>()
            + i128::from(load.limit) * i128::from(2 * self.scale.horizon);
        (most <= LARGEST >> 24).then(|| Row {
            terms: tasks.map(|task| (task.present, energy(task) as i64)).collect(),
            limit: load.limit,
            idle,
        })
    }

    fn add_rows<'a>(&mut self, rows: impl IntoIterator<Item = (&'a Row, i64)>) {
        let (mut terms, mut limit, mut idle) = (Vec::new(), 0, 0);
        for (row, price) in rows.into_iter().take(1 << 13) {
            terms.extend(row.terms.iter().map(|&(present, weight)| (present, weight * price)));
            (limit, idle) = (limit + row.limit * price, idle + row.limit * row.idle * price);
        }
        let (kernel, makespan) =
            (&mut self.cdcl.kernel, self.makespan.filter(|_| limit > 0).map(|var| (-var, limit)));
        kernel.linears.add_mixed(
            self.groups.lifted(terms),
            makespan,
            Point { var: Var::ZERO, offset: -idle },
            &kernel.domains,
        );
    }

    /// The rows with the work that is sure, and the open alternatives of each task that surely has to choose.
    fn assignment(&self, rows: &[Row]) -> (Vec<Bin>, Vec<Vec<Needs>>) {
        let (domains, mut bins) = (&self.cdcl.kernel.domains, Vec::new());
        let mut needs = FxHashMap::<Literal, Needs>::default();
        for (index, Row { terms, limit, idle }) in rows.iter().enumerate() {
            let (sure, open): (Vec<_>, Vec<_>) =
                terms.iter().partition(|(present, _)| domains.is_true(*present));
            open.into_iter()
                .for_each(|(present, work)| needs.entry(present).or_default().push((index, work)));
            bins.push(Bin {
                limit: *limit,
                idle: *idle,
                taken: sure.iter().map(|(_, work)| work).sum(),
                price: 0,
            });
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
        (bins, tasks.collect())
    }
}

/// Raises the prices of the bins that the cheapest alternatives overload, and keeps those with the best bound.
fn prices(bins: &[Bin], tasks: &[Vec<Needs>], stop: &dyn Fn() -> bool) -> Vec<i64> {
    let time = |bin: usize, work: i64| work as f64 / bins[bin].limit as f64;
    let (mut prices, mut best) = (vec![1.0; bins.len()], (0.0, Vec::new()));
    for round in (0..PRICE_ROUNDS).take_while(|_| !stop()) {
        let mut times: Vec<f64> =
            bins.iter().enumerate().map(|(index, bin)| bin.idle as f64 + time(index, bin.taken)).collect();
        let cost =
            |needs: &Needs| needs.iter().map(|&(bin, work)| prices[bin] * time(bin, work)).sum::<f64>();
        let cheapest = tasks.iter().filter_map(|task| task.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))));
        cheapest.flatten().for_each(|&(bin, work)| times[bin] += time(bin, work));
        let bound = times.iter().zip(&prices).map(|(time, price)| time * price).sum::<f64>()
            / prices.iter().sum::<f64>();
        if bound > best.0 {
            best = (bound, prices.clone());
        }
        let step = 0.5 * 0.985f64.powi(round as i32) / bound.max(1.0);
        prices
            .iter_mut()
            .zip(times)
            .for_each(|(price, time)| *price *= (step * (time - bound)).clamp(-0.5, 0.5).exp());
    }
    let per_unit = || best.1.iter().zip(bins).map(|(price, bin)| price / bin.limit as f64);
    let top = per_unit().fold(f64::MIN_POSITIVE, f64::max);
    per_unit().map(|price| (TOP_PRICE * price / top).round() as i64).collect()
}
