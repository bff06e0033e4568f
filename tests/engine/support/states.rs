//! A state theory: `hold DEVICE during=TASK state=NAME`. Tasks that need different states do not overlap.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use gcdo::theory::{
    BoundingConstraint, Candidate, Facts, Kind, PartialOrder, StatementError, StatementSpec, Theory, Verdict,
    overlap,
};
use gcdo::{ConstraintId, Precedence, Problem, Span, Statement, Witness};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    /// Every pair, at every call.
    Everything,
    /// The pairs around what changed.
    Changes,
}

struct Hold {
    owner: ConstraintId,
    span: Span,
    state: String,
}

pub struct States {
    watch: Watch,
    devices: BTreeMap<String, Vec<Hold>>,
    /// How many objections `propagate` has raised.
    objections: Arc<AtomicUsize>,
}

impl States {
    pub fn new(watch: Watch, objections: Arc<AtomicUsize>) -> Self {
        Self { watch, devices: BTreeMap::new(), objections }
    }

    /// The conflicts of each chosen hold with those that it meets.
    fn clashes(
        &self,
        is_chosen: impl Fn(&Hold) -> bool,
        meet: impl Fn(&Hold, &Hold) -> bool,
    ) -> Vec<BoundingConstraint> {
        let mut found = Vec::new();
        for holds in self.devices.values() {
            for one in holds.iter().filter(|hold| is_chosen(hold)) {
                let others = holds.iter().filter(|other| other.state != one.state && meet(one, other));
                found.extend(others.map(|other| {
                    BoundingConstraint::conflict(overlap([one.span, other.span]), [one.owner, other.owner])
                }));
            }
        }
        found
    }
}

impl Theory for States {
    fn name(&self) -> &'static str {
        "states"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let hold = StatementSpec::constraint("hold", "Keeps a device in one state during a task.");
        vec![hold.item("device", Kind::Word).key("during", Kind::Task).key("state", Kind::Word)]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let (span, state) =
            (problem.task(statement.task("during")?).span, statement.name("state")?.to_owned());
        let holds = self.devices.entry(statement.name("device")?.to_owned()).or_default();
        holds.extend(owner.map(|owner| Hold { owner, span, state }));
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let meet = |one: &Hold, other: &Hold| {
            let (first, second) = (candidate.order().stages(one.span), candidate.order().stages(other.span));
            one.span <= other.span
                && candidate.keeps(other.owner)
                && first.start.max(second.start) < first.end.min(second.end)
        };
        let bounds = self.clashes(|hold| candidate.keeps(hold.owner), meet);
        if bounds.is_empty() { Verdict::Consistent(Witness::none()) } else { Verdict::Inconsistent(bounds) }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        if self.watch != Watch::Nothing {
            facts.watch_partial_orders();
        }
    }

    fn propagate(&mut self, partial: &PartialOrder<'_>) -> Vec<BoundingConstraint> {
        let has_changed = |hold: &Hold| {
            [hold.span.start, hold.span.end]
                .iter()
                .any(|event| partial.changed_events().binary_search(event).is_ok())
                || partial.newly_kept().binary_search(&hold.owner).is_ok()
        };
        let starts_in_time =
            |one: &Hold, other: &Hold| partial.implies(Precedence::new(one.span.start, other.span.end));
        let bounds = self.clashes(
            |hold| (self.watch == Watch::Everything || has_changed(hold)) && partial.keeps(hold.owner),
            |one, other| {
                partial.keeps(other.owner) && (starts_in_time(one, other) || starts_in_time(other, one))
            },
        );
        self.objections.fetch_add(bounds.len(), Ordering::Relaxed);
        bounds
    }
}

/// Jobs of `steps` tasks in a row, each on one of `devices` in one of three states. With `window`, a job
/// has that long from a random release, and its holds are soft.
pub fn workshop(seed: u64, jobs: usize, steps: usize, devices: usize, window: Option<usize>) -> String {
    let (mut random, mut script) = (fastrand::Rng::with_seed(seed), String::new());
    for job in 0..jobs {
        for step in 0..steps {
            let (duration, device, state) = (random.u8(2..20), random.usize(..devices), random.u8(..3));
            let soft = window.map(|_| format!("soft {} ", random.u8(1..6))).unwrap_or_default();
            script += &format!("task j{job}s{step} duration={duration}\n");
            script += &format!("{soft}hold d{device} during=j{job}s{step} state=s{state}\n");
            script.extend(
                step.checked_sub(1).map(|last| format!("prec j{job}s{last}.end < j{job}s{step}.start\n")),
            );
        }
        if let Some(window) = window {
            let (release, last) = (random.usize(..8 * jobs * steps / devices), steps - 1);
            script += &format!(
                "time j{job}s0.start >= {release}; time j{job}s{last}.end <= {}\n",
                release + window
            );
        }
    }
    script
}
