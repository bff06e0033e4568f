//! Nearly optimal multipliers for the rows of a linear program.
//!
//! The method is the primal-dual hybrid gradient with the diagonal steps of Pock and Chambolle (2011), restarted
//! from its averages and reweighted as in PDLP (Applegate and others, 2021). It needs no factorisation and can stop
//! at any time. Any multipliers that are not negative give a lower bound, so a caller can check the result exactly.

const RESTART_INTERVAL: usize = 50;

/// The terms, each a variable and its coefficient, add up to at most `limit`.
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub limit: f64,
}

/// Minimise the cost, with each variable between 0 and its upper bound.
#[derive(Default)]
pub struct LinearProgram {
    pub costs: Vec<f64>,
    pub uppers: Vec<f64>,
    pub rows: Vec<Row>,
}

impl LinearProgram {
    fn reduced_costs(&self, multipliers: &[f64], reduced: &mut Vec<f64>) {
        reduced.clone_from(&self.costs);
        for (row, multiplier) in
            self.rows.iter().zip(multipliers).filter(|(_, multiplier)| **multiplier > 0.0)
        {
            row.terms
                .iter()
                .for_each(|&(variable, coefficient)| reduced[variable] += multiplier * coefficient);
        }
    }

    /// No solution costs less.
    pub fn bound(&self, multipliers: &[f64]) -> f64 {
        let mut reduced = Vec::new();
        self.reduced_costs(multipliers, &mut reduced);
        let gains: f64 = reduced.iter().zip(&self.uppers).map(|(cost, upper)| cost.min(0.0) * upper).sum();
        gains - self.rows.iter().zip(multipliers).map(|(row, multiplier)| row.limit * multiplier).sum::<f64>()
    }

    /// By row: those with the best bound within so many iterations.
    pub fn multipliers(&self, iterations: usize, stop: &dyn Fn() -> bool) -> Vec<f64> {
        // Each row is measured in its largest coefficient.
        let (mut primal_steps, mut dual_steps) = (vec![f64::MIN_POSITIVE; self.costs.len()], Vec::new());
        let mut sizes = Vec::new();
        for Row { terms, .. } in &self.rows {
            let size = terms.iter().map(|term| term.1.abs()).fold(1e-100, f64::max);
            terms
                .iter()
                .for_each(|&(variable, coefficient)| primal_steps[variable] += coefficient.abs() / size);
            dual_steps.push(1.0 / (size * terms.iter().map(|term| term.1.abs()).sum::<f64>().max(size)));
            sizes.push(size);
        }
        primal_steps.iter_mut().for_each(|step| *step = 1.0 / step.max(1.0));

        let (mut values, mut multipliers) = (vec![0.0; self.costs.len()], vec![0.0; self.rows.len()]);
        let (mut best, mut reduced) = ((self.bound(&multipliers), multipliers.clone()), Vec::new());
        let mut weight = self.costs.iter().fold(1e-100, |most, cost| cost.abs().max(most));
        for _ in (0..iterations.div_ceil(RESTART_INTERVAL)).take_while(|_| !stop()) {
            let first = (values.clone(), multipliers.clone());
            let mut mean = (vec![0.0; values.len()], vec![0.0; multipliers.len()]);
            for _ in 0..RESTART_INTERVAL {
                self.reduced_costs(&multipliers, &mut reduced);
                for (variable, ahead) in reduced.iter_mut().enumerate() {
                    let old = values[variable];
                    values[variable] =
                        (old - primal_steps[variable] / weight * *ahead).clamp(0.0, self.uppers[variable]);
                    *ahead = 2.0 * values[variable] - old;
                    mean.0[variable] += values[variable] / RESTART_INTERVAL as f64;
                }
                for (index, Row { terms, limit }) in self.rows.iter().enumerate() {
                    let excess = terms
                        .iter()
                        .map(|&(variable, coefficient)| coefficient * reduced[variable])
                        .sum::<f64>()
                        - limit;
                    multipliers[index] = (multipliers[index] + dual_steps[index] * weight * excess).max(0.0);
                    mean.1[index] += multipliers[index] / RESTART_INTERVAL as f64;
                }
            }
            let [last, averaged] = [&multipliers, &mean.1].map(|each| self.bound(each));
            if averaged >= last {
                (values, multipliers) = mean;
            }
            if averaged.max(last) > best.0 {
                best = (averaged.max(last), multipliers.clone());
            }
            let moved: f64 = values.iter().zip(&first.0).map(|(new, old)| (new - old).powi(2)).sum();
            let repriced: f64 =
                (0..sizes.len()).map(|row| ((multipliers[row] - first.1[row]) * sizes[row]).powi(2)).sum();
            if moved > 1e-18 && repriced > 0.0 {
                weight *= ((repriced / moved).sqrt() / weight).sqrt().clamp(0.5, 2.0);
            }
        }
        best.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The constraints of an assignment have whole vertices, so enumeration finds the optimum of the program.
    #[test]
    fn the_bound_nearly_meets_the_best_assignment_and_never_passes_it() {
        fn best(costs: &[f64], count: usize, worker: usize, taken: u32) -> f64 {
            let open = (0..count).filter(|task| taken >> task & 1 == 0);
            let total = |task: usize| {
                costs[worker * count + task] + best(costs, count, worker + 1, taken | 1 << task)
            };
            open.map(total).min_by(f64::total_cmp).unwrap_or(0.0)
        }
        let mut random = fastrand::Rng::with_seed(4);
        for count in (2..7).cycle().take(40) {
            let costs: Vec<f64> = (0..count * count).map(|_| random.u32(1..1000).into()).collect();
            let mut program = LinearProgram { uppers: vec![1.0; costs.len()], costs, rows: Vec::new() };
            for own in 0..count {
                let size = f64::from(random.u32(1..500));
                let terms = (0..count).map(|task| (own * count + task, -size)).collect();
                program.rows.push(Row { terms, limit: -size });
                program.rows.push(Row {
                    terms: (0..count).map(|worker| (worker * count + own, 1.0)).collect(),
                    limit: 1.0,
                });
            }
            let (bound, optimum) =
                (program.bound(&program.multipliers(2000, &|| false)), best(&program.costs, count, 0, 0));
            assert!(bound <= optimum + 1e-6 && bound > optimum - 0.5, "{bound} against {optimum}");
        }
    }
}
