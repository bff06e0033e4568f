//! A project as a script.

use std::fmt;

use super::{Arc, Job, Project, Start};
use crate::import::modes::{self, write_task};
use crate::model::Decimal;

impl Project {
    fn write_job(&self, out: &mut fmt::Formatter<'_>, job: &Job) -> fmt::Result {
        let task = format!("j{}", job.number);
        let needed = |demands: &[Decimal]| -> Vec<(usize, Decimal)> {
            (1..).zip(demands.iter().copied()).filter(|&(_, amount)| amount > Decimal::ZERO).collect()
        };
        let modes = job.modes.iter().map(|mode| {
            let (held, consumed) = mode.demands[..self.capacities.len()].split_at(self.renewable);
            let uses = needed(held)
                .into_iter()
                .map(|(index, amount)| format!("use r{index} during={task} amount={amount}"));
            let takes =
                needed(consumed).into_iter().map(|(index, amount)| format!("take n{index} amount={amount}"));
            modes::Mode { duration: mode.duration, uses: uses.collect(), takes: takes.collect() }
        });
        write_task(out, &task, "mode", &modes.collect::<Vec<_>>())
    }
}

impl fmt::Display for Project {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "# A project. Jobs: {}. Renewable resources: {}.", self.jobs.len(), self.renewable)?;
        let (capacities, budgets) = self.capacities.split_at(self.renewable);
        if budgets.len() < self.nonrenewable {
            writeln!(out, "# Its non-renewable resources suffice for any schedule, and are left out.")?;
        }
        writeln!(out)?;
        for (resource, capacity) in (1..).zip(capacities) {
            writeln!(out, "resource r{resource} capacity={capacity}")?;
        }
        for (stock, budget) in (1..).zip(budgets) {
            writeln!(out, "stock n{stock} initial={budget}")?;
        }
        writeln!(out, "\n# Jobs")?;
        self.jobs.iter().try_for_each(|job| self.write_job(out, job))?;
        writeln!(out, "\n# Precedences")?;
        match self.start {
            Start::Anchored => writeln!(out, "time j0.start == 0")?,
            Start::Release(Decimal::ZERO) => {}
            Start::Release(time) => {
                self.jobs.iter().try_for_each(|job| writeln!(out, "time j{}.start >= {time}", job.number))?;
            }
        }
        for &Arc { from, to, lag } in &self.arcs {
            match lag {
                None => writeln!(out, "time j{to}.start - j{from}.end >= 0")?,
                Some(lag) if lag < Decimal::ZERO => {
                    writeln!(out, "time j{from}.start - j{to}.start <= {}", -lag)?
                }
                Some(lag) => writeln!(out, "time j{to}.start - j{from}.start >= {lag}")?,
            }
        }
        writeln!(out, "\nminimize makespan")
    }
}
