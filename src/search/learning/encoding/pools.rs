//! Bounds from several capacities at once, where tasks choose among them.
//!
//! Each capacity does its work between its first release and the makespan less its shortest tail. Any
//! weighted sum of these limits holds too, and in it a task counts with its cheapest alternative before
//! it has chosen. The best weights are the prices of the linear program that assigns the tasks.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use super::super::kernel::{Activity, Literal, Point, Var};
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
        let mut pools = UnionFind::<usize>::new(loads.len());
        let mut first_loads = BTreeMap::new();
        for (index, load) in loads.iter().enumerate() {
            for group in load.tasks.iter().filter_map(|task| self.groups.of(task.present)) {
                pools.union(index, *first_loads.entry(group).or_insert(index));
            }
        }
        let mut members = BTreeMap::<usize, Vec<&Load>>::new();
        first_loads.values().for_each(|&load| _ = members.entry(pools.find(load)).or_default());
        for (index, load) in loads.iter().enumerate() {
            members.entry(pools.find(index)).and_modify(|pool| pool.push(load));
        }
        for pool in members.values().take_while(|_| !stop()) {
            self.add_pooled_knapsacks(pool, stop);
            let rows: Vec<Row> = pool.iter().filter_map(|load| self.row(load)).collect();
            rows.iter().for_each(|row| self.add_rows([(row, 1)]));
            if rows.len() > 1 {
                let prices = self.prices(&rows, stop);
                self.add_rows(rows.iter().zip(prices));
            }
        }
    }

    /// The capacities as one, for the tasks that have deadlines.
    fn add_pooled_knapsacks(&mut self, pool: &[&Load], stop: &dyn Fn() -> bool) {
        let limit: i128 = pool.iter().map(|load| i128::from(load.limit)).sum();
        let tasks: Vec<Activity> = pool.iter().flat_map(|load| &load.tasks).copied().collect();
        if pool.len() > 1 && limit <= LARGEST {
            self.add_knapsacks(&Load { tasks, limit: limit as i64, closed: Vec::new() }, stop);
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

    /// Raises the prices of the rows that the cheapest alternatives overload, and keeps those with the best bound.
    fn prices(&mut self, rows: &[Row], stop: &dyn Fn() -> bool) -> Vec<i64> {
        let domains = &mut self.cdcl.kernel.domains;
        let mut sure: Vec<f64> = rows.iter().map(|row| row.idle as f64).collect();
        let mut needs = BTreeMap::<Literal, Vec<(usize, f64)>>::new();
        for (index, row) in rows.iter().enumerate() {
            for &(present, weight) in &row.terms {
                let time = weight as f64 / row.limit as f64;
                if domains.is_true(present) {
                    sure[index] += time
                } else {
                    needs.entry(present).or_default().push((index, time))
                }
            }
        }
        let mut groups: Vec<usize> = needs.keys().filter_map(|&member| self.groups.of(member)).collect();
        groups.sort_unstable();
        groups.dedup();
        let applying = groups
            .iter()
            .map(|&group| &self.groups.all[group])
            .filter(|group| domains.is_true(group.applies));
        let of_member = |member: &Literal| needs.get(member).map_or(&[][..], Vec::as_slice);
        let tasks: Vec<Vec<_>> = applying
            .map(|group| {
                group.members.iter().filter(|&&member| !domains.is_false(member)).map(of_member).collect()
            })
            .collect();
        let (mut prices, mut best) = (vec![1.0; rows.len()], (0.0, Vec::new()));
        for round in (0..PRICE_ROUNDS).take_while(|_| !stop()) {
            let mut times = sure.clone();
            let cost =
                |needs: &[(usize, f64)]| needs.iter().map(|(row, time)| prices[*row] * time).sum::<f64>();
            let cheapest =
                tasks.iter().filter_map(|modes| modes.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))));
            cheapest.copied().flatten().for_each(|(row, time)| times[*row] += time);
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
            domains.effort += 4 * needs.len() as u64;
        }
        let per_unit = || best.1.iter().zip(rows).map(|(price, row)| price / row.limit as f64);
        let top = per_unit().fold(f64::MIN_POSITIVE, f64::max);
        per_unit().map(|price| (TOP_PRICE * price / top).round() as i64).collect()
    }
}
