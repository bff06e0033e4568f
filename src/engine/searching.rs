//! Hands a query, with what earlier ones learned, to the search that the options name.

use super::evaluate::{Attempt, attempt_with};
use super::memory::loosened;
use super::solve::Engine;
use super::tree_search;
use crate::error::Error;
use crate::search::learning::Lesson;
use crate::search::race::{self, Background};
use crate::search::tree::FEW_EVENTS;
use crate::search::{Ending, Monitor, Options, Panel, Query, Search};
use crate::theory::BoundingConstraint;

/// How often the last plan is mended before the search takes over.
const REPAIR_ROUNDS: usize = 4;
/// How much work goes into what only improves a plan.
pub(super) const SIDE_JOB_POLLS: u64 = 500;
/// `auto` tries the tree on problems of few events, for this much work.
const TREE_BUDGET: u64 = 100;

impl Engine<'_> {
    pub(super) fn search(
        &self,
        query: &Query<'_>,
        panel: &mut Panel,
        monitor: &Monitor<'_>,
    ) -> Result<(Ending, Option<Lesson>), Error> {
        if self.options.search == Search::Plain {
            return Ok((tree_search::run(query, panel, monitor, &[], u64::MAX)?, None));
        }
        let remembered = self.memory.bounds(&self.registry.catalogue, query.problem);
        let known: Vec<BoundingConstraint> =
            remembered.filter(|bound| query.covers(bound)).cloned().collect();
        monitor.count(|stats| stats.reused_bounding_constraints = known.len() as u64);
        let (lesson, floor) =
            self.memory.lessons.recall(query, loosened(&self.registry.catalogue, query.problem));
        monitor.raise_lower_bound(floor);
        if self.is_plain {
            self.mend_last_plan(query, panel, monitor)?;
        }
        if matches!(self.options.search, Search::Tree | Search::Cdito) {
            return Ok((tree_search::run(query, panel, monitor, &known, u64::MAX)?, None));
        }
        let is_small = query.event_count() <= FEW_EVENTS;
        let budget = self.options.tree_budget.unwrap_or(if is_small { TREE_BUDGET } else { 0 });
        let may_use_tree = self.options.search == Search::Auto && query.advanced_construct().is_none();
        if budget > 0
            && may_use_tree
            && tree_search::run(query, panel, monitor, &known, budget)? == Ending::Exhausted
        {
            return Ok((Ending::Exhausted, None));
        }
        let new_panel = || self.registry.catalogue.build_all(query.problem).map(Panel::new);
        let others = (1..self.options.threads.min(Options::MAX_THREADS)).map(|_| new_panel());
        let mut others = others.collect::<Result<Vec<Panel>, _>>()?;
        let background = Background { bounds: &known, lesson, lesson_is_reused: true };
        let outcome = race::run(query, panel, &mut others, monitor, background);
        panel.learned.extend(others.into_iter().flat_map(|other| other.learned));
        outcome
    }

    /// Offers the last plan's order, relaxing the lightest member of each new conflict.
    fn mend_last_plan(
        &self,
        query: &Query<'_>,
        panel: &mut Panel,
        monitor: &Monitor<'_>,
    ) -> Result<(), Error> {
        let Some((order, mut last)) = self.memory.last_plan(query.problem) else { return Ok(()) };
        last.relaxed.retain(|&id| query.weight(id).is_some());
        // It is only a starting point, so it gets little of the query's time.
        let stop = monitor.with_patience(SIDE_JOB_POLLS);
        for _ in 0..REPAIR_ROUNDS {
            let kept = query.binding(query.in_force(&last.relaxed, &last.choices, &last.chosen));
            if query.breaks_a_pick(&kept, &last.choices) {
                break;
            }
            match attempt_with(query, panel, &order, &kept, &last.choices, &stop)? {
                Attempt::Plan(plan) => {
                    monitor.count(|stats| stats.reused_plan = true);
                    monitor.offer(plan);
                    break;
                }
                Attempt::Refused(bounds) => {
                    for bound in bounds {
                        let wholes = bound.constraints().iter().map(|&id| query.problem.whole(id));
                        let softs = wholes.filter_map(|id| Some((query.weight(id)?, id)));
                        let Some((_, lightest)) = softs.min() else { return Ok(()) };
                        last.relaxed.push(lightest);
                    }
                }
                Attempt::Interrupted => break,
            }
        }
        Ok(())
    }
}
