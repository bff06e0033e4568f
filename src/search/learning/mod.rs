//! GCDO with clause learning: bounding constraints are combined by resolution, and times propagate
//! through partial orders.

mod brancher;
mod cdcl;
mod cores;
mod dive;
mod encoding;
mod exchange;
mod extraction;
mod guide;
mod heap;
mod kernel;
mod lagrangian;
mod lesson;
mod neighbourhoods;
mod strategy;
mod tabu;
mod worker;

use std::sync::Arc;

pub(crate) use lesson::Lesson;

use self::exchange::Exchange;
use self::strategy::{Strategy, Target};
use super::{Ending, Monitor, Panel, Query};
use crate::error::Error;
use crate::model::{Decimal, Goal, Plan};
use crate::theory::{BoundingConstraint, Posted};

/// What is known before the search starts.
#[derive(Clone, Copy)]
pub(crate) struct Background<'a> {
    pub bounds: &'a [BoundingConstraint],
    pub lesson: Option<&'a Lesson>,
    /// Whether the lesson is an earlier query's, for the statistics.
    pub lesson_is_reused: bool,
}

/// One thread's view of the query.
struct Context<'a, 'm> {
    query: &'a Query<'a>,
    facts: &'a [Posted],
    known: &'a [BoundingConstraint],
    lesson: Option<&'a Lesson>,
    lesson_is_reused: bool,
    panel: &'a mut Panel,
    monitor: &'a Monitor<'m>,
    exchange: &'a Exchange,
    thread: usize,
    /// The last plan that this thread found, better than the incumbent or not.
    latest_plan: Option<Arc<Plan>>,
}

impl Context<'_, '_> {
    fn should_stop(&self) -> bool {
        self.exchange.is_finished() || self.monitor.should_stop()
    }

    /// Whether there is a time limit, and less than this share of it is left.
    fn has_less_time_than(&self, share: f64) -> bool {
        let limit = self.monitor.options.timeout;
        self.monitor
            .remaining()
            .zip(limit)
            .is_some_and(|(left, limit)| left.as_secs_f64() < share * limit.as_secs_f64())
    }
}

/// Runs on this thread, and on one more for each of `others`. With the ending comes what a later query may reuse.
pub(crate) fn run(
    query: &Query<'_>,
    panel: &mut Panel,
    others: &mut [Panel],
    monitor: &Monitor<'_>,
    background: Background<'_>,
) -> Result<(Ending, Option<Lesson>), Error> {
    let has_time_goal = matches!(query.goal, Goal::Makespan | Goal::Event(_));
    let mut lesson = None;
    if !monitor.cost_is_settled() && (!has_time_goal || query.softs().next().is_some()) {
        let ending;
        (ending, lesson) = race(query, panel, others, monitor, background, Target::Cost)?;
        if ending == Ending::Stopped || monitor.incumbent().is_none() {
            return Ok((ending, lesson));
        } else if query.goal != Goal::Check {
            monitor.settle_cost();
        }
    }
    if !has_time_goal
        || monitor.incumbent().is_some_and(|plan| plan.objective(query.goal) == Some(Decimal::ZERO))
    {
        return Ok((Ending::Exhausted, lesson));
    }
    // The solvers for the cost have ruled the best plans out, so the time needs new ones.
    let background = lesson.as_ref().map_or(background, |own| Background {
        lesson: Some(own),
        lesson_is_reused: false,
        ..background
    });
    let (ending, later) = race(query, panel, others, monitor, background, Target::Time)?;
    Ok((ending, later.or(lesson)))
}

/// The first thread to finish stops the others.
fn race(
    query: &Query<'_>,
    first: &mut Panel,
    others: &mut [Panel],
    monitor: &Monitor<'_>,
    background: Background<'_>,
    target: Target,
) -> Result<(Ending, Option<Lesson>), Error> {
    let exchange = &Exchange::default();
    let work = move |thread: usize, panel: &mut Panel| {
        // Also on an error or a theory's panic, which the others must not outlast.
        let _finish = exchange.finish_on_drop();
        let facts = panel.post(query, &|| monitor.should_stop())?;
        let Background { bounds: known, lesson, lesson_is_reused } = background;
        let mut context = Context {
            query,
            facts: &facts,
            known,
            lesson,
            lesson_is_reused,
            panel,
            monitor,
            exchange,
            thread,
            latest_plan: None,
        };
        if context.should_stop() {
            return Ok((Ending::Stopped, None));
        }
        let Some(mut strategy) = Strategy::new(&context, target)? else {
            return Ok((Ending::Exhausted, None));
        };
        Ok((strategy.run(&mut context)?, Some(strategy.into_lesson())))
    };
    std::thread::scope(|scope| {
        // A thread that the system refuses is simply not there.
        let spawn = |(panel, thread)| {
            std::thread::Builder::new().spawn_scoped(scope, move || work(thread, panel)).ok()
        };
        let helpers: Vec<_> = others.iter_mut().zip(1..).filter_map(spawn).collect();
        let mut outcome: Result<(Ending, Option<Lesson>), Error> = work(0, first);
        for helper in helpers {
            let theirs = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            outcome = outcome.and_then(|(ending, lesson)| {
                Ok((if theirs?.0 == Ending::Exhausted { Ending::Exhausted } else { ending }, lesson))
            });
        }
        outcome
    })
}
