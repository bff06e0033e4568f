//! From the facts to groups. Whatever does not fit their form is left out, and each weight and each rate goes
//! into one group at most.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::goods::{Claim, Goods};
use super::groups::{Group, Job};
use super::modes::{Effect, FAR, Interval, Measure, Mode, Shape};
use crate::model::{ConstraintId, EventId, Gap, Role, Span, TaskId};
use crate::search::{Context, Limit, Query};

/// When a constraint or piece is in force, given that a job exists.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Force {
    Always,
    /// While a user's constraint is kept with this alternative.
    With(ConstraintId, usize),
}

/// `None` if it rests on more than that. `task` is the job's, if that may be absent.
fn force(query: &Query<'_>, id: ConstraintId, task: Option<TaskId>) -> Option<Force> {
    let problem = query.problem;
    let (whole, alternative) = match &problem.constraint(id).role {
        Role::Plain | Role::Lowered { .. } => (id, 0),
        &Role::Body { whole, alternative } => (whole, alternative),
        Role::Dependent { body, tasks } => {
            let exists =
                |&other: &TaskId| Some(other) == task || query.is_hard(problem.task(other).constraint);
            return force(query, *body, task).filter(|_| tasks.iter().all(exists));
        }
        Role::OptionalTask { .. } => return (problem.constraint(id).task() == task).then_some(Force::Always),
    };
    let constraint = problem.constraint(whole);
    let is_firm = query.weight(whole).is_none() && constraint.bodies().count() == 1;
    (query.present[whole.index()] && constraint.conditions().is_empty()).then_some(if is_firm {
        Force::Always
    } else {
        Force::With(whole, alternative)
    })
}

/// All that bears on one span.
struct Draft {
    task: Option<TaskId>,
    existence: Force,
    shape: Shape,
    always: Vec<Effect>,
    /// For each constraint that bears on it alone, the effects of each alternative.
    clauses: Vec<(ConstraintId, Vec<Vec<Effect>>)>,
}

/// What a constraint does: by alternative and then by draft.
type Decision = BTreeMap<(usize, usize), Vec<Effect>>;

struct Builder<'a, 'c, 'm> {
    context: &'a Context<'c, 'm>,
    goods: &'a Goods,
    last: i64,
    drafts: Vec<Draft>,
    by_span: FxHashMap<Span, usize>,
    by_event: FxHashMap<EventId, (usize, Measure)>,
    decisions: BTreeMap<ConstraintId, Decision>,
}

/// `windows` are by event, and dips count up to `last`. `None` if the query stops first.
pub(super) fn groups(
    context: &Context<'_, '_>,
    goods: &Goods,
    claims: &[Claim],
    windows: &[Interval],
    last: i64,
) -> Option<Vec<Group>> {
    let (drafts, by_span, by_event, decisions) = Default::default();
    let mut builder = Builder { context, goods, last, drafts, by_span, by_event, decisions };
    for chunk in claims.chunks(1024) {
        for &(id, span, need) in chunk {
            if let Some(draft) = builder.draft(span, windows) {
                builder.add(id, draft, Effect::Need(need));
            }
        }
        builder.poll()?;
    }
    for posted in context.facts {
        for (id, range) in &posted.disjunctions {
            if let [gap] = &posted.gaps[range.clone()] {
                builder.add_gap(*id, gap, None);
            }
        }
    }
    for elastic in &context.query.elastics {
        if let Limit::Gap(gap) = &elastic.limit {
            builder.add_gap(elastic.piece, gap, Some(context.scale.slope(elastic.rate)));
        }
    }
    builder.finish()
}

impl Builder<'_, '_, '_> {
    fn poll(&self) -> Option<()> {
        (!self.context.should_stop()).then_some(())
    }

    fn draft(&mut self, span: Span, windows: &[Interval]) -> Option<usize> {
        if let Some(&known) = self.by_span.get(&span) {
            return Some(known);
        }
        let (query, index) = (self.context.query, self.drafts.len());
        let task = query.problem.optional_task(span.start);
        if task != query.problem.optional_task(span.end) {
            return None;
        }
        let existence =
            task.map_or(Some(Force::Always), |task| force(query, query.problem.holder(task)?, None))?;
        if let Force::With(whole, alternative) = existence {
            self.decisions.entry(whole).or_default().entry((alternative, index)).or_default();
        }
        let shape = Shape::new(windows[span.start.index()], windows[span.end.index()]);
        self.drafts.push(Draft { task, existence, shape, always: Vec::new(), clauses: Vec::new() });
        self.by_span.insert(span, index);
        self.by_event.entry(span.start).or_insert((index, Measure::Start));
        self.by_event.entry(span.end).or_insert((index, Measure::End));
        Some(index)
    }

    fn add(&mut self, id: ConstraintId, draft: usize, effect: Effect) {
        match force(self.context.query, id, self.drafts[draft].task) {
            Some(Force::Always) => self.drafts[draft].always.push(effect),
            Some(Force::With(whole, alternative)) => {
                self.decisions
                    .entry(whole)
                    .or_default()
                    .entry((alternative, draft))
                    .or_default()
                    .push(effect);
            }
            None => {}
        }
    }

    fn add_gap(&mut self, id: ConstraintId, gap: &Gap, slope: Option<i64>) {
        let place = match gap.since {
            Some(start) => {
                self.by_span.get(&Span { start, end: gap.to }).map(|&draft| (draft, Measure::Length))
            }
            None => self.by_event.get(&gap.to).copied(),
        };
        let Some((draft, measure)) = place else { return };
        let ticks = |time| self.context.scale.ticks(time);
        let interval = (gap.low.map_or(-FAR, ticks), gap.high.map_or(FAR, ticks));
        self.add(
            id,
            draft,
            slope.map_or(Effect::Within(measure, interval), |s| Effect::Missed(measure, interval, s)),
        );
    }

    fn finish(mut self) -> Option<Vec<Group>> {
        let query = self.context.query;
        let mut broad = Vec::new();
        for (whole, decision) in std::mem::take(&mut self.decisions) {
            let (count, &(_, draft)) =
                (query.problem.constraint(whole).bodies().count(), decision.keys().next()?);
            let holds_it = matches!(self.drafts[draft].existence, Force::With(holder, _) if holder == whole);
            if holds_it || decision.keys().any(|(_, other)| *other != draft) {
                broad.push((whole, count, decision));
            } else if decision.len() == count {
                self.drafts[draft].clauses.push((whole, decision.into_values().collect()));
            }
        }
        let mut groups = Vec::new();
        for draft in self.drafts.iter().filter(|draft| draft.existence == Force::Always) {
            groups.push(Group { options: vec![(0, vec![self.job(draft, &[])])] });
            if groups.len() % 64 == 0 {
                self.poll()?;
            }
        }
        for (whole, count, decision) in broad {
            let mut options: Vec<(i64, Vec<Job>)> = (0..count).map(|_| (0, Vec::new())).collect();
            for ((alternative, draft), effects) in decision {
                let draft = &self.drafts[draft];
                if draft.existence == Force::With(whole, alternative) {
                    options[alternative].1.push(self.job(draft, &effects));
                } else if draft.existence == Force::Always {
                    // The job is in another group too, and may start at another time there.
                    let mode = self.mode(draft.shape.under(&draft.always), &effects, 0);
                    options[alternative].1.push(Job { clauses: vec![vec![mode]] });
                }
            }
            options.extend(self.weight(whole).map(|weight| (weight, Vec::new())));
            groups.push(Group { options });
            self.poll()?;
        }
        Some(groups)
    }

    fn weight(&self, whole: ConstraintId) -> Option<i64> {
        self.context.query.weight(whole).map(|weight| self.context.scale.units(weight))
    }

    fn mode(&self, shape: Shape, effects: &[Effect], cost: i64) -> Mode {
        Mode::new(shape.under(effects), effects, cost, self.goods, self.last)
    }

    fn job(&self, draft: &Draft, more: &[Effect]) -> Job {
        let effects = [&draft.always, more].concat();
        let mut shape = draft.shape.under(&effects);
        for (_, alternatives) in draft.clauses.iter().filter(|(whole, _)| self.weight(*whole).is_none()) {
            let shortest = alternatives.iter().map(|effects| shape.under(effects).shortest()).min();
            shape = shape.under(&[Effect::Within(Measure::Length, (shortest.unwrap_or(-FAR), FAR))]);
        }
        let clause = |(whole, alternatives): &(ConstraintId, Vec<Vec<Effect>>)| {
            let kept = alternatives.iter().map(|effects| self.mode(shape, effects, 0));
            kept.chain(self.weight(*whole).map(|weight| self.mode(shape, &[], weight))).collect()
        };
        let own = vec![self.mode(shape, &effects, 0)];
        Job { clauses: [own].into_iter().chain(draft.clauses.iter().map(clause)).collect() }
    }
}
