//! From the facts to groups. Whatever does not fit their form is left out, and each weight and each rate goes
//! into one group at most.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping;
use rustc_hash::FxHashMap;

use super::chains::Forest;
use super::goods::{Claim, Goods};
use super::groups::{Group, JOBS_PER_LINK, Job, Link};
use super::modes::{Effect, FAR, Interval, Measure, Mode, Shape};
use crate::model::{ConstraintId, EventId, Gap, Role, Span, TaskId};
use crate::search::reach::{self, Lag};
use crate::search::{Context, Limit, Query};

/// When a constraint or piece is in force, given that a job exists.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Force {
    Always,
    /// While a user's constraint is kept with this alternative.
    With(ConstraintId, usize),
}

/// `None` if it rests on more than that. `given` are the tasks of the jobs, if those may be absent.
fn force(query: &Query<'_>, id: ConstraintId, given: &[Option<TaskId>]) -> Option<Force> {
    let problem = query.problem;
    let (whole, alternative) = match &problem.constraint(id).role {
        Role::Plain | Role::Lowered { .. } => (id, 0),
        &Role::Body { whole, alternative } => (whole, alternative),
        Role::Dependent { body, tasks } => {
            let exists = |&other: &TaskId| {
                given.contains(&Some(other)) || query.is_hard(problem.task(other).constraint)
            };
            return force(query, *body, given).filter(|_| tasks.iter().all(exists));
        }
        Role::OptionalTask { .. } => {
            return given.contains(&problem.constraint(id).task()).then_some(Force::Always);
        }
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
            task.map_or(Some(Force::Always), |task| force(query, query.problem.holder(task)?, &[]))?;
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
        match force(self.context.query, id, &[self.drafts[draft].task]) {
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

    /// The lag as one between the starts of two jobs, if they exist together and it is in force while they do.
    fn link(&self, lag: Lag<'_>, shortest: &[i64]) -> Option<(usize, Link)> {
        let (&(from, measure), &(to, Measure::Start)) =
            (self.by_event.get(&lag.from?)?, self.by_event.get(&lag.to?)?)
        else {
            return None;
        };
        let (query, earlier, later) = (self.context.query, &self.drafts[from], &self.drafts[to]);
        let holds = |&id: &ConstraintId| {
            let force = force(query, id, &[earlier.task, later.task]);
            query.present[id.index()] && [Some(Force::Always), Some(earlier.existence)].contains(&force)
        };
        let ticks = lag.least.saturating_add(if let Measure::End = measure { shortest[from] } else { 0 });
        (ticks > 0 && earlier.existence == later.existence && lag.owners.iter().all(holds))
            .then_some((from, Link { job: to, lag: ticks }))
    }

    /// `None` if the query stops.
    fn forest(&self) -> Option<Forest> {
        let shortest: Vec<i64> =
            self.drafts.iter().map(|draft| self.shape(draft, &draft.always).shortest()).collect();
        let mut links = Vec::new();
        for (count, lag) in reach::lags(self.context).enumerate() {
            links.extend(self.link(lag, &shortest));
            if count % 1024 == 0 {
                self.poll()?;
            }
        }
        // Links among the jobs that always exist rule out the sweep, which a few are not worth.
        let is_sure = |draft: usize| self.drafts[draft].existence == Force::Always;
        let sure_links =
            grouping::distinct(links.iter().map(|(from, _)| *from).filter(|&from| is_sure(from))).len();
        if JOBS_PER_LINK * sure_links < (0..self.drafts.len()).filter(|&draft| is_sure(draft)).count() {
            links.retain(|(from, _)| !is_sure(*from));
        }
        Some(Forest::new(self.drafts.len(), links))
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
        let (forest, mut sure) = (self.forest()?, Vec::new());
        for (index, draft) in
            self.drafts.iter().enumerate().filter(|(_, draft)| draft.existence == Force::Always)
        {
            sure.push((forest.root(index), (Some(index), self.job(draft, &[]))));
            if sure.len() % 64 == 0 {
                self.poll()?;
            }
        }
        let mut groups: Vec<Group> =
            grouping::groups(sure).map(|tree| Group { options: vec![(0, forest.link(tree))] }).collect();
        for (whole, count, decision) in broad {
            let mut jobs: Vec<Vec<_>> = (0..count).map(|_| Vec::new()).collect();
            for ((alternative, index), effects) in decision {
                let draft = &self.drafts[index];
                if draft.existence == Force::With(whole, alternative) {
                    jobs[alternative].push((Some(index), self.job(draft, &effects)));
                } else if draft.existence == Force::Always {
                    // The job is in another group too, and may start at another time there.
                    let mode = self.mode(draft.shape.under(&draft.always), &effects, 0);
                    jobs[alternative].push((None, Job { clauses: vec![vec![mode]], link: None }));
                }
            }
            let mut options: Vec<_> = jobs.into_iter().map(|jobs| (0, forest.link(jobs))).collect();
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

    /// Under the effects, and no shorter than its shortest alternatives.
    fn shape(&self, draft: &Draft, effects: &[Effect]) -> Shape {
        let mut shape = draft.shape.under(effects);
        for (_, alternatives) in draft.clauses.iter().filter(|(whole, _)| self.weight(*whole).is_none()) {
            let shortest = alternatives.iter().map(|effects| shape.under(effects).shortest()).min();
            shape = shape.under(&[Effect::Within(Measure::Length, (shortest.unwrap_or(-FAR), FAR))]);
        }
        shape
    }

    fn job(&self, draft: &Draft, more: &[Effect]) -> Job {
        let effects = [&draft.always, more].concat();
        let shape = self.shape(draft, &effects);
        let clause = |(whole, alternatives): &(ConstraintId, Vec<Vec<Effect>>)| {
            let kept = alternatives.iter().map(|effects| self.mode(shape, effects, 0));
            kept.chain(self.weight(*whole).map(|weight| self.mode(shape, &[], weight))).collect()
        };
        let own = vec![self.mode(shape, &effects, 0)];
        Job { clauses: [own].into_iter().chain(draft.clauses.iter().map(clause)).collect(), link: None }
    }
}
