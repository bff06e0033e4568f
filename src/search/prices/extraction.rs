//! From the compiled problem to groups. Whatever does not fit their form is left out, and the costs of each switch
//! and each rate go into one group at most.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping;
use rustc_hash::FxHashMap;

use super::chains::Forest;
use super::goods::{Claim, Goods};
use super::groups::{Group, JOBS_PER_LINK, Job, Link};
use super::modes::{Effect, FAR, Interval, Measure, Mode, Shape};
use crate::model::{EventId, Span};
use crate::search::Context;
use crate::search::compiled::{Condition, Distance, Guard, Lag};

/// All that bears on one span.
struct Draft {
    /// When it exists: always, or with one value of one switch.
    presence: Guard,
    shape: Shape,
    always: Vec<Effect>,
    /// For each switch that bears on it alone: the cost and the effects of each value.
    clauses: Vec<Vec<(i64, Vec<Effect>)>>,
}

/// What a switch does: by value and then by draft.
type Decision = BTreeMap<(usize, usize), Vec<Effect>>;

struct Builder<'a, 'c, 'm> {
    context: &'a Context<'c, 'm>,
    goods: &'a Goods,
    last: i64,
    drafts: Vec<Draft>,
    by_span: FxHashMap<Span, usize>,
    by_event: FxHashMap<EventId, (usize, Measure)>,
    decisions: BTreeMap<usize, Decision>,
}

/// When an event is, if it exists.
pub(super) fn window(context: &Context<'_, '_>, event: EventId) -> Interval {
    let (earliest, latest) = context.compiled.network.window(event);
    let deadline =
        context.compiled.times.deadline.filter(|_| context.query.problem.moment_time(event).is_none());
    (earliest, latest.min(deadline.unwrap_or(context.scale.horizon)))
}

/// Dips count up to `last`. `None` if the query stops first.
pub(super) fn groups(
    context: &Context<'_, '_>,
    goods: &Goods,
    claims: &[Claim],
    last: i64,
) -> Option<Vec<Group>> {
    let (drafts, by_span, by_event, decisions) = Default::default();
    let mut builder = Builder { context, goods, last, drafts, by_span, by_event, decisions };
    for chunk in claims.chunks(1024) {
        for (guard, span, need) in chunk {
            builder.draft(*span).into_iter().for_each(|draft| builder.add(guard, draft, Effect::Need(*need)));
        }
        builder.poll()?;
    }
    let times = &context.compiled.times;
    times.distances().for_each(|(guard, distance)| builder.add_distance(guard, distance, None));
    times.elastics.iter().for_each(|each| builder.add_distance(&each.guard, each.distance, Some(each.slope)));
    builder.finish()
}

impl Builder<'_, '_, '_> {
    fn poll(&self) -> Option<()> {
        (!self.context.should_stop()).then_some(())
    }

    fn draft(&mut self, span: Span) -> Option<usize> {
        if let Some(&known) = self.by_span.get(&span) {
            return Some(known);
        }
        let (context, index) = (self.context, self.drafts.len());
        let [presence, other] =
            [span.start, span.end].map(|event| context.compiled.presence(context.query, event));
        let presence = presence.filter(|presence| other.as_ref() == Some(presence))?;
        match presence.0[..] {
            [] => {}
            [Condition { switch, value, taken: true }] => {
                _ = self.decisions.entry(switch).or_default().entry((value, index)).or_default()
            }
            _ => return None,
        }
        let shape = Shape::new(window(context, span.start), window(context, span.end));
        self.drafts.push(Draft { presence, shape, always: Vec::new(), clauses: Vec::new() });
        self.by_span.insert(span, index);
        self.by_event.entry(span.start).or_insert((index, Measure::Start));
        self.by_event.entry(span.end).or_insert((index, Measure::End));
        Some(index)
    }

    fn add(&mut self, guard: &Guard, draft: usize, effect: Effect) {
        match guard.given(&self.drafts[draft].presence).0[..] {
            [] => self.drafts[draft].always.push(effect),
            [Condition { switch, value, taken: true }] => {
                self.decisions.entry(switch).or_default().entry((value, draft)).or_default().push(effect);
            }
            _ => {}
        }
    }

    fn add_distance(&mut self, guard: &Guard, distance: Distance, slope: Option<i64>) {
        let place = match distance.span() {
            Some(span) => self.by_span.get(&span).map(|&draft| (draft, Measure::Length)),
            None => self.by_event.get(&distance.to).copied(),
        };
        let Some((draft, measure)) = place else { return };
        let interval = (distance.low.unwrap_or(-FAR), distance.high.unwrap_or(FAR));
        self.add(
            guard,
            draft,
            slope.map_or(Effect::Within(measure, interval), |slope| Effect::Missed(measure, interval, slope)),
        );
    }

    /// The lag as one between the starts of two jobs, if they exist together and it is in force while they do.
    fn link(&self, guard: &Guard, lag: Lag, shortest: &[i64]) -> Option<(usize, Link)> {
        let (&(from, measure), &(to, Measure::Start)) =
            (self.by_event.get(&lag.from?)?, self.by_event.get(&lag.to?)?)
        else {
            return None;
        };
        let (earlier, later) = (&self.drafts[from].presence, &self.drafts[to].presence);
        let ticks = lag.least.saturating_add(if let Measure::End = measure { shortest[from] } else { 0 });
        (ticks > 0 && earlier == later && earlier.implies(guard))
            .then_some((from, Link { job: to, lag: ticks }))
    }

    fn forest(&self) -> Forest {
        let shortest: Vec<i64> =
            self.drafts.iter().map(|draft| draft.shape(&draft.always).shortest()).collect();
        let lags = self.context.compiled.times.lags();
        let mut links: Vec<_> = lags.filter_map(|(guard, lag)| self.link(guard, lag, &shortest)).collect();
        // Links among the jobs that always exist rule out the sweep, which a few are not worth.
        let is_sure = |draft: usize| self.drafts[draft].presence.is_empty();
        let sure_links =
            grouping::distinct(links.iter().map(|(from, _)| *from).filter(|&from| is_sure(from))).len();
        if JOBS_PER_LINK * sure_links < (0..self.drafts.len()).filter(|&draft| is_sure(draft)).count() {
            links.retain(|(from, _)| !is_sure(*from));
        }
        Forest::new(self.drafts.len(), links)
    }

    fn finish(mut self) -> Option<Vec<Group>> {
        let (switches, mut broad) = (&self.context.compiled.switches.all, Vec::new());
        for (switch, mut decision) in std::mem::take(&mut self.decisions) {
            let (&(_, index), costs) = (decision.keys().next()?, &switches[switch].costs);
            let draft = &mut self.drafts[index];
            if draft.presence.0.iter().any(|each| each.switch == switch)
                || decision.keys().any(|(_, other)| *other != index)
            {
                broad.push((switch, decision));
            } else if decision.len() == costs.len() || costs.iter().any(|cost| *cost > 0) {
                let values = costs.iter().enumerate();
                draft.clauses.push(
                    values
                        .map(|(value, &cost)| (cost, decision.remove(&(value, index)).unwrap_or_default()))
                        .collect(),
                );
            }
        }
        let (forest, mut sure) = (self.forest(), Vec::new());
        for (index, draft) in self.drafts.iter().enumerate().filter(|(_, draft)| draft.presence.is_empty()) {
            sure.push((forest.root(index), (Some(index), self.job(draft, &[]))));
            if sure.len() % 64 == 0 {
                self.poll()?;
            }
        }
        let mut groups: Vec<Group> =
            grouping::groups(sure).map(|tree| Group { options: vec![(0, forest.link(tree))] }).collect();
        for (switch, decision) in broad {
            let mut jobs: Vec<Vec<_>> = switches[switch].costs.iter().map(|_| Vec::new()).collect();
            for ((value, index), effects) in decision {
                let draft = &self.drafts[index];
                if draft.presence.0 == [Condition { switch, value, taken: true }] {
                    jobs[value].push((Some(index), self.job(draft, &effects)));
                } else if draft.presence.is_empty() {
                    // The job is in another group too, and may start at another time there.
                    let clause = vec![self.mode(draft.shape.under(&draft.always), &effects, 0)];
                    jobs[value].push((None, Job { clauses: vec![clause], link: None }));
                }
            }
            let options =
                switches[switch].costs.iter().zip(jobs).map(|(&cost, jobs)| (cost, forest.link(jobs)));
            groups.push(Group { options: options.collect() });
            self.poll()?;
        }
        groups.iter_mut().for_each(Group::spread);
        Some(groups)
    }

    fn mode(&self, shape: Shape, effects: &[Effect], cost: i64) -> Mode {
        Mode::new(shape.under(effects), effects, cost, self.goods, self.last)
    }

    /// A job that may fall short in length then takes less room, so its needs and that cost go into one clause.
    fn job(&self, draft: &Draft, more: &[Effect]) -> Job {
        let mut effects = [&draft.always, more].concat();
        let shape = draft.shape(&effects);
        let is_wish = |effect: &Effect| matches!(effect, Effect::Missed(Measure::Length, ..));
        let has_wishes = effects.iter().any(is_wish);
        let mut moved: Vec<Effect> = effects
            .extract_if(.., |effect| has_wishes && (is_wish(effect) || matches!(effect, Effect::Need(_))))
            .collect();
        let (mut clauses, plain) = (vec![vec![self.mode(shape, &effects, 0)]], vec![(0, Vec::new())]);
        for values in draft.clauses.iter().chain((has_wishes && draft.clauses.is_empty()).then_some(&plain)) {
            let (shared, mut modes) = (std::mem::take(&mut moved), Vec::new());
            for (cost, own) in values {
                let (lengths, all) = (shape.under(own).by_length(&shared), [&own[..], &shared].concat());
                modes.extend(lengths.into_iter().map(|(shape, miss)| self.mode(shape, &all, cost + miss)));
            }
            clauses.push(modes);
        }
        Job { clauses, link: None }
    }
}

impl Draft {
    /// Under the effects, and no shorter than its shortest alternatives.
    fn shape(&self, effects: &[Effect]) -> Shape {
        self.clauses.iter().fold(self.shape.under(effects), |shape, values| {
            let shortest = values.iter().map(|(_, effects)| shape.under(effects).shortest()).min();
            shape.under(&[Effect::Within(Measure::Length, (shortest.unwrap_or(-FAR), FAR))])
        })
    }
}
