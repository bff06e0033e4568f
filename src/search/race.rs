//! A query on the techniques of the scheduler: first the cost and then the time, on all threads.

use super::context::{Prepared, Setting};
use super::exchange::Exchange;
use super::learning::Lesson;
use super::{Ending, Monitor, Panel, Query, Target, scheduler};
use crate::error::Error;
use crate::model::Goal;
use crate::theory::BoundingConstraint;

/// What is known before the search starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Background<'a> {
    pub bounds: &'a [BoundingConstraint],
    pub lesson: Option<&'a Lesson>,
    /// Whether the lesson is an earlier query's, for the statistics.
    pub lesson_is_reused: bool,
}

type Finish = Result<(Ending, Option<Lesson>), Error>;

/// Runs on this thread, and on one more for each of `others`. With the ending comes what a later query may reuse.
pub(crate) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    others: &mut [Panel],
    monitor: &Monitor<'_>,
    background: Background<'_>,
) -> Finish {
    let mut race = Race { query, first: panel, others, monitor };
    let mut lesson = None;
    if !monitor.cost_is_settled() && (!query.goal.has_time() || query.has_costs()) {
        let ending;
        (ending, lesson) = race.run(background, Target::Cost)?;
        if ending == Ending::Stopped || monitor.incumbent().is_none() {
            return Ok((ending, lesson));
        } else if query.goal != Goal::Check {
            monitor.settle_cost();
        }
    }
    if !query.goal.has_time() || monitor.objective_is_settled() {
        return Ok((Ending::Exhausted, lesson));
    }
    // The solvers for the cost have ruled the best plans out, so the time needs new ones.
    let background = lesson.as_ref().map_or(background, |own| Background {
        lesson: Some(own),
        lesson_is_reused: false,
        ..background
    });
    let (ending, later) = race.run(background, Target::Time)?;
    Ok((ending, later.or(lesson)))
}

struct Race<'a, 'm> {
    query: &'a Query<'a>,
    first: &'a mut Panel,
    others: &'a mut [Panel],
    monitor: &'a Monitor<'m>,
}

impl Race<'_, '_> {
    /// Starts over whenever a theory requires a gap that the scale has no room for.
    fn run(&mut self, background: Background<'_>, target: Target) -> Finish {
        loop {
            self.pool_requirements();
            let exchange = Exchange::default();
            let (ending, lesson) = self.heat(&exchange, background, target)?;
            if exchange.is_outgrown() {
                self.others.iter_mut().chain([&mut *self.first]).for_each(|panel| panel.prepared = None);
            }
            if ending == Ending::Exhausted || !exchange.is_outgrown() {
                return Ok((ending, lesson));
            }
        }
    }

    /// Gives all threads the same requirements, and so the same scale.
    fn pool_requirements(&mut self) {
        if !self.others.is_empty() {
            let mut seen = rustc_hash::FxHashSet::default();
            let requirements = &mut self.first.requirements;
            self.others.iter_mut().for_each(|other| requirements.append(&mut other.requirements));
            requirements.retain(|requirement| seen.insert(requirement.clone()));
            self.others.iter_mut().for_each(|other| other.requirements.clone_from(requirements));
        }
    }

    /// The first thread to finish stops the others.
    fn heat(&mut self, exchange: &Exchange, background: Background<'_>, target: Target) -> Finish {
        let Some(prepared) = &Prepared::of(self.query, self.first, self.monitor)? else {
            return Ok((Ending::Stopped, None));
        };
        if prepared.compiled.is_none() {
            self.monitor.rule_out_all_plans();
        }
        let setting =
            Setting { query: self.query, prepared, target, background, monitor: self.monitor, exchange };
        let work = move |thread: usize, panel: &mut Panel| {
            // Also on an error or a theory's panic, which the others must not outlast.
            let _finish = exchange.finish_on_drop();
            Ok(setting
                .enter(thread, panel, |context| scheduler::run(context, scheduler::TECHNIQUES))?
                .unwrap_or((Ending::Exhausted, None)))
        };
        std::thread::scope(|scope| {
            // A thread that the system refuses is simply not there.
            let spawn = |(panel, thread)| {
                std::thread::Builder::new().spawn_scoped(scope, move || work(thread, panel)).ok()
            };
            let helpers: Vec<_> = self.others.iter_mut().zip(1..).filter_map(spawn).collect();
            let mut outcome: Finish = work(0, self.first);
            for helper in helpers {
                let theirs = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                outcome = outcome.and_then(|(ending, lesson)| {
                    Ok((if theirs?.0 == Ending::Exhausted { Ending::Exhausted } else { ending }, lesson))
                });
            }
            outcome
        })
    }
}
