//! The linear relaxation of choices, budgets and workloads.
//!
//! Floating point finds a multiplier for each row. The rows are then added up in whole numbers, into one sum that
//! holds whatever the multipliers are. It bounds the objective, and says what each deviation from the relaxed
//! optimum adds: a literal by its reduced cost, and room left in a knapsack by that row's multiplier.

use std::collections::BTreeMap;

use gcdo_algorithms::linear_program::{self, LinearProgram};
use gcdo_kernel::{Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::{Encoding, Meaning};

/// The iterations at most, and the coefficients that all of them may look at.
const ITERATIONS: usize = 1500;
const STEPS: usize = 20_000_000;
/// Keeps the sum far from overflow.
const LARGEST_SUM: f64 = (1u64 << 56) as f64;

/// The true terms weigh at most `room + per_tick * makespan`. None is settled at the root.
struct Row {
    terms: Vec<(Literal, i64)>,
    room: i64,
    per_tick: i64,
}

/// A constant and a coefficient for each Boolean, by its number.
#[derive(Default)]
struct Form {
    constant: i128,
    coefficients: BTreeMap<usize, i128>,
}

impl Form {
    fn add(&mut self, terms: &[(Literal, i64)], factor: i64) {
        for &(literal, weight) in terms {
            let weight = i128::from(weight) * i128::from(factor);
            self.constant += if literal.var.is_negated() { weight } else { 0 };
            *self.coefficients.entry(literal.var.number()).or_default() +=
                if literal.var.is_negated() { -weight } else { weight };
        }
    }
}

impl Encoding {
    /// At a propagated root: bounds the weight of the true `penalties`, or without them the makespan. Returns the
    /// multipliers of the workloads.
    pub fn add_linear_bound(
        &mut self,
        penalties: Option<Vec<(Literal, i64)>>,
        stop: &dyn Fn() -> bool,
    ) -> Vec<f64> {
        let (workloads, knapsacks) = (self.relaxations.workloads.len(), self.relaxations.knapsacks.len());
        if workloads == 0 && (knapsacks == 0 || penalties.is_none())
            || penalties.as_ref().is_some_and(Vec::is_empty)
        {
            return vec![0.0; workloads];
        }
        let (rows, objective) =
            (self.rows(penalties.is_some()), penalties.map(|terms| self.open_row(terms, 0, 0)));
        let program = self.program(&rows, objective.as_ref());
        let size = 1 + program.rows.iter().map(|row| 2 + row.terms.len()).sum::<usize>();
        let iterations = ITERATIONS.min(STEPS / size);
        let multipliers = program.multipliers(iterations, stop);
        self.cdcl.kernel.domains.effort += (size * (20 + iterations / 2)) as u64;
        self.add_sum(&rows, &multipliers, objective);
        multipliers[..workloads].to_vec()
    }

    fn open_row(&self, mut terms: Vec<(Literal, i64)>, room: i64, per_tick: i64) -> Row {
        let domains = &self.cdcl.kernel.domains;
        let taken: i64 = terms.iter().filter(|term| domains.is_true(term.0)).map(|term| term.1).sum();
        terms.retain(|term| domains.is_open(term.0));
        Row { terms, room: room - taken, per_tick }
    }

    /// The workloads, then the knapsacks, then what ties the literals together.
    fn rows(&self, is_for_cost: bool) -> Vec<Row> {
        let (relaxations, domains) = (&self.relaxations, &self.cdcl.kernel.domains);
        let last = self.makespan.filter(|_| is_for_cost).map(|makespan| domains.upper(makespan));
        let workloads = relaxations.workloads.iter().map(|each| {
            self.open_row(
                each.terms.clone(),
                each.limit * (last.unwrap_or(0) - each.idle),
                last.map_or(each.limit, |_| 0),
            )
        });
        let knapsacks =
            relaxations.knapsacks.iter().map(|each| self.open_row(each.items.clone(), each.room, 0));
        let at_most = |literals: Vec<Literal>, count| {
            self.open_row(literals.into_iter().map(|each| (each, 1)).collect(), count, 0)
        };
        let clause = |literals: Vec<Literal>| {
            at_most(literals.iter().map(|&each| !each).collect(), literals.len() as i64 - 1)
        };
        let groups = self.groups.all.iter().flat_map(|group| {
            let literals = || group.members.iter().copied().chain([!group.applies]).collect();
            [at_most(literals(), 1), clause(literals())]
        });
        let conjunctions = BTreeMap::from_iter(&self.conjunctions).into_iter().flat_map(|(members, &all)| {
            let both = members.iter().map(|&member| !member).chain([all]).collect();
            members.iter().map(move |&member| vec![!all, member]).chain([both])
        });
        let ties = groups.chain(conjunctions.chain(relaxations.clauses.iter().cloned()).map(clause));
        workloads.chain(knapsacks).chain(ties.filter(|row| row.terms.len() as i64 > row.room)).collect()
    }

    /// Variable 0 is the makespan, in steps of a usual task, and the others are Booleans.
    fn program(&self, rows: &[Row], objective: Option<&Row>) -> LinearProgram {
        let lengths = rows
            .iter()
            .filter(|row| row.per_tick > 0)
            .flat_map(|row| row.terms.iter().map(|term| term.1 / row.per_tick));
        let step = lengths.max().unwrap_or(1).max(1) as f64;
        let mut numbers = FxHashMap::default();
        let mut relaxed = |row: &Row| {
            let (mut form, mut terms) = (Form::default(), Vec::new());
            form.add(&row.terms, 1);
            for (var, coefficient) in form.coefficients {
                let next = numbers.len() + 1;
                terms.push((*numbers.entry(var).or_insert(next), coefficient as f64));
            }
            terms.extend((row.per_tick > 0).then_some((0, -step * row.per_tick as f64)));
            linear_program::Row { terms, limit: (i128::from(row.room) - form.constant) as f64 }
        };
        let costly = objective.map_or(vec![(0, step)], |row| relaxed(row).terms);
        let rows = rows.iter().map(relaxed).collect();
        let mut program =
            LinearProgram { costs: vec![0.0; numbers.len() + 1], uppers: vec![1.0; numbers.len() + 1], rows };
        costly.into_iter().for_each(|(variable, cost)| program.costs[variable] = cost);
        program.uppers[0] = self
            .makespan
            .map_or(0.0, |makespan| 2.0 * self.cdcl.kernel.domains.upper(makespan) as f64 / step);
        program
    }

    fn add_sum(&mut self, rows: &[Row], multipliers: &[f64], objective: Option<Row>) -> Option<()> {
        let bounded = objective.as_ref().map_or(self.makespan, |_| Some(self.cost))?;
        let upper = self.cdcl.kernel.domains.upper(bounded) as f64 + 1.0;
        let size = |row: &Row| {
            row.terms.iter().map(|term| term.1 as f64).sum::<f64>()
                + row.room.abs() as f64
                + upper * row.per_tick as f64
        };
        let total = rows.iter().zip(multipliers).map(|(row, multiplier)| multiplier * size(row)).sum::<f64>();
        let precision = (LARGEST_SUM / (2.0 * upper + total + objective.as_ref().map_or(0.0, size))).floor();
        (precision >= 1.0).then_some(())?;

        let (mut form, mut scale, mut vars) = (Form::default(), 0, Vec::new());
        if let Some(Row { terms, room, .. }) = &objective {
            scale = precision as i64;
            form.add(terms, scale);
            form.constant -= i128::from(*room) * i128::from(scale);
            vars.extend(self.missed.map(|missed| (missed, scale)));
        }
        let supplies = self.relaxations.workloads.len() + self.relaxations.knapsacks.len();
        for (index, (row, multiplier)) in rows.iter().zip(multipliers).enumerate() {
            let factor = (multiplier * precision) as i64;
            form.add(&row.terms, factor);
            form.constant -= i128::from(row.room) * i128::from(factor);
            scale += row.per_tick * factor;
            if index < supplies
                && row.per_tick == 0
                && row.room > 0
                && multiplier * size(row) >= 1.0
                && factor > 0
            {
                vars.push((self.slack(row), factor));
            }
        }
        (scale > 0).then_some(())?;
        let least = form.constant + form.coefficients.values().map(|&each| each.min(0)).sum::<i128>();
        let deviations =
            form.coefficients.into_iter().filter(|(_, each)| *each != 0).map(|(number, coefficient)| {
                let literal = Var::numbered(number).at_least(1);
                (if coefficient > 0 { literal } else { !literal }, coefficient.abs() as i64)
            });
        vars.push((-bounded, scale));
        let (kernel, limit) = (&mut self.cdcl.kernel, Point { var: Var::ZERO, offset: -least as i64 });
        kernel.linears.add_mixed(deviations.collect(), vars, limit, &kernel.domains);
        Some(())
    }

    /// A variable that is at least the room which a row leaves.
    fn slack(&mut self, row: &Row) -> Var {
        let (var, total) =
            (self.new_var(0, row.room, Meaning::Internal), row.terms.iter().map(|term| term.1).sum::<i64>());
        let (kernel, absent) =
            (&mut self.cdcl.kernel, row.terms.iter().map(|&(literal, size)| (!literal, size)));
        kernel.linears.add(absent.collect(), Point { var, offset: total - row.room }, &kernel.domains);
        var
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use crate::Goal;
    use crate::search::context::with_context;
    use crate::search::learning::encoding::Encoding;

    const TASKS: usize = 5;

    /// Tasks choose among three machines, each at its own length and price, and all end by a deadline.
    #[test]
    fn no_assignment_that_fits_is_ruled_out_and_the_bound_is_often_tight() {
        let (mut random, mut tight) = (fastrand::Rng::with_seed(3), [0; 2]);
        for round in 0..80 {
            let (is_for_cost, deadline) = (round % 2 == 0, random.i64(9..20));
            let ways: [[(i64, i64); 3]; TASKS] =
                [(); TASKS].map(|()| [(); 3].map(|()| (random.i64(2..9), random.i64(1..30))));
            let mut script = format!("resource m0; resource m1; resource m2; horizon {deadline}\n");
            for (task, own) in ways.iter().enumerate() {
                _ = writeln!(script, "task t{task} duration=[1, 9]; choice c{task} in [m0, m1, m2]");
                for (machine, (length, price)) in own.iter().enumerate() {
                    let body = format!(
                        "use m{machine} during=t{task}; time t{task}.end - t{task}.start == {length}"
                    );
                    _ = writeln!(
                        script,
                        "when c{task} == m{machine} {{ {body} }}; soft {price} pick c{task} != m{machine}"
                    );
                }
            }
            with_context(&script, Goal::Makespan, |context| {
                let mut encoding = Encoding::new(context);
                let penalties =
                    encoding.weighted(context.query).map(|(kept, weight)| (!kept, weight)).collect();
                let bounded = if is_for_cost { encoding.cost } else { encoding.makespan.unwrap() };
                if encoding.cdcl.restart() {
                    encoding.add_linear_bound(is_for_cost.then_some(penalties), &|| false);
                }
                let mut best = i64::MAX;
                for number in 0..3usize.pow(TASKS as u32) {
                    let (mut loads, mut cost) = ([0; 3], 0);
                    let machines: Vec<usize> =
                        (0..TASKS).map(|task| number / 3usize.pow(task as u32) % 3).collect();
                    for (own, &machine) in ways.iter().zip(&machines) {
                        (loads[machine], cost) = (loads[machine] + own[machine].0, cost + own[machine].1);
                    }
                    let Some(makespan) = loads.into_iter().max().filter(|makespan| *makespan <= deadline)
                    else {
                        continue;
                    };
                    let value =
                        if is_for_cost { context.scale.units(crate::Decimal::from(cost)) } else { makespan };
                    best = best.min(value);
                    assert!(encoding.cdcl.restart(), "{script}");
                    let options =
                        machines.iter().enumerate().map(|(task, &machine)| encoding.values[task][machine]);
                    for literal in [bounded.at_most(value)].into_iter().chain(options).collect::<Vec<_>>() {
                        let kernel = &mut encoding.cdcl.kernel;
                        assert!(!kernel.domains.is_false(literal), "{machines:?}\n{script}");
                        kernel.decide(literal);
                        assert!(kernel.propagate().is_ok(), "{machines:?}\n{script}");
                    }
                }
                let least = encoding.cdcl.kernel.domains.root_lower(bounded);
                tight[usize::from(is_for_cost)] += usize::from(best < i64::MAX && least >= best - 1);
            });
        }
        assert!(tight.iter().all(|count| *count > 10), "{tight:?}");
    }
}
