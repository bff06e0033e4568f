//! The sums that hold the needs of tasks against a supply.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping::distinct;

use super::Cause;
use super::supplies::Supply;
use super::timeline::Timeline;
use crate::model::{Decimal, TaskId};
use crate::search::Query;

/// So many times are tried as the beginning of an overfull stretch.
const MOST_BEGINNINGS: usize = 2000;

#[derive(Clone, Copy)]
pub(super) enum Test {
    Alone,
    Peak,
    /// From this time on, or from any.
    Work(Option<Decimal>),
}

/// A task with all that it needs.
struct Job {
    task: TaskId,
    amount: Decimal,
    duration: Decimal,
    from: Decimal,
    to: Option<Decimal>,
    /// From its latest start to its earliest end, if it has to run between them.
    core: Option<(Decimal, Decimal)>,
}

struct Load<'a> {
    supply: &'a Supply,
    steps: Vec<(Decimal, Decimal)>,
    jobs: Vec<Job>,
}

/// With the cause comes the quickest test that finds it again.
pub(super) fn overload(
    supply: &Supply,
    test: Test,
    query: &Query<'_>,
    timeline: &Timeline,
    stop: &dyn Fn() -> bool,
) -> Option<(Cause, Test)> {
    let mut amounts = BTreeMap::<TaskId, Decimal>::new();
    for need in supply.needs.iter().filter(|need| need.amount > Decimal::ZERO) {
        if query.is_hard(need.owner) && query.is_hard(query.problem.task(need.task).constraint) {
            *amounts.entry(need.task).or_default() += need.amount;
        }
    }
    let job = |(task, amount)| {
        let span = query.problem.task(task).span;
        let (from, to) = (timeline.earliest(span.start), timeline.latest(span.end));
        let core = timeline.latest(span.start).zip(Some(timeline.earliest(span.end)));
        Job { task, amount, duration: timeline.shortest(span), from, to, core: core.filter(|(a, b)| a < b) }
    };
    let load = Load { supply, steps: supply.steps(query), jobs: amounts.into_iter().map(job).collect() };
    match test {
        Test::Alone => {
            let (jobs, utmost) = (load.jobs.iter().take_while(|_| !stop()), supply.utmost());
            jobs.filter_map(|job| load.misfit(job, utmost)).next().zip(Some(test))
        }
        Test::Peak => load.peak().zip(Some(test)),
        Test::Work(from) => load.work(from, stop),
    }
}

impl Load<'_> {
    fn step_at(&self, time: Decimal) -> usize {
        self.steps.partition_point(|(since, _)| *since <= time).saturating_sub(1)
    }

    fn misfit(&self, job: &Job, utmost: Decimal) -> Option<Cause> {
        let (&Job { task, amount, duration, from, to, .. }, of) = (job, || self.supply.of.clone());
        if amount > utmost {
            return Some(Cause::Peak {
                of: of(),
                tasks: vec![task],
                at: None,
                needed: amount,
                available: utmost,
            });
        }
        let later =
            self.steps[self.step_at(from)..].iter().map(|&(time, capacity)| (time.max(from), capacity));
        let steps = later.take_while(|(time, _)| to.is_none_or(|to| *time < to));
        let (mut available, mut open_since) = (Decimal::ZERO, None);
        for (time, capacity) in steps.chain(to.map(|to| (to, Decimal::ZERO))) {
            available = available.max(open_since.map_or(Decimal::ZERO, |since| time - since));
            open_since = open_since.or(Some(time)).filter(|_| capacity >= amount);
            if available >= duration {
                return None;
            }
        }
        open_since.is_none().then(|| Cause::Window {
            of: of(),
            task,
            amount,
            from,
            to,
            needed: duration,
            available,
        })
    }

    fn peak(&self) -> Option<Cause> {
        let mut changes: BTreeMap<_, _> = self.steps.iter().map(|(time, _)| (*time, Decimal::ZERO)).collect();
        for (job, (from, to)) in self.jobs.iter().filter_map(|job| Some((job, job.core?))) {
            *changes.entry(from).or_default() += job.amount;
            *changes.entry(to).or_default() -= job.amount;
        }
        let levels = changes.into_iter().scan(Decimal::ZERO, |level, (time, change)| {
            *level += change;
            Some((time, *level, self.steps[self.step_at(time)].1))
        });
        let over = levels.filter(|(_, needed, available)| needed > available);
        let (at, needed, available) = over.min_by_key(|&(_, needed, available)| available - needed)?;
        let running = self.jobs.iter().filter(|job| job.core.is_some_and(|(from, to)| from <= at && at < to));
        let (of, tasks) = (self.supply.of.clone(), running.map(|job| job.task).collect());
        Some(Cause::Peak { of, tasks, at: Some(at), needed, available })
    }

    /// The stretch that is the most overfull. Products are in billionths of billionths.
    fn work(&self, only_from: Option<Decimal>, stop: &dyn Fn() -> bool) -> Option<(Cause, Test)> {
        let product = |one: Decimal, other: Decimal| one.billionths().checked_mul(other.billionths());
        let mut areas = vec![0i128];
        for pair in self.steps.windows(2) {
            areas.push(areas.last()?.checked_add(product(pair[1].0 - pair[0].0, pair[0].1)?)?);
        }
        let area_until = |time| {
            let (step, (since, capacity)) = (self.step_at(time), self.steps[self.step_at(time)]);
            areas[step].checked_add(product(time - since, capacity)?)
        };
        // No task runs before the supply first opens, or after it has shut for good.
        let is_open = |step: &(Decimal, Decimal)| step.1 > Decimal::ZERO;
        let opening = self.steps.iter().find(|step| is_open(step))?.0;
        let shutting = self.steps.get(self.steps.iter().rposition(is_open)? + 1).map(|step| step.0);
        let placed = self.jobs.iter().filter(|job| job.duration > Decimal::ZERO).filter_map(|job| {
            let (from, to) = (job.from.max(opening), job.to.into_iter().chain(shutting).min()?);
            (from <= to).then_some((to, from, product(job.amount, job.duration)?, area_until(to)?, job.task))
        });
        let mut placed: Vec<_> = placed.collect();
        placed.sort();
        let beginnings =
            only_from.map_or_else(|| distinct(placed.iter().map(|job| job.1)), |from| vec![from]);
        let (mut worst, mut greatest) = (None, 0);
        for &from in beginnings.iter().step_by(1 + beginnings.len() / MOST_BEGINNINGS).take_while(|_| !stop())
        {
            let (mut needed, before) = (0i128, area_until(from)?);
            for &(to, _, work, until, _) in placed.iter().filter(|job| job.1 >= from) {
                needed = needed.checked_add(work)?;
                if needed - (until - before) > greatest {
                    (worst, greatest) =
                        (Some((from, to, [needed, until - before])), needed - (until - before));
                }
            }
        }
        let ((from, to, sums), one) = (worst?, Decimal::ONE.billionths());
        let [needed, available] =
            sums.map(|sum| (sum % one == 0).then(|| Decimal::from_billionths(sum / one)));
        let mut tasks: Vec<_> =
            placed.iter().filter(|job| job.1 >= from && job.0 <= to).map(|job| job.4).collect();
        tasks.sort();
        let within = self.steps[self.step_at(from)..].iter().take_while(|step| step.0 < to);
        let (of, capacity) = (self.supply.of.clone(), within.map(|step| step.1).max().unwrap_or_default());
        let cause = Cause::Work { of, tasks, from, to, capacity, needed: needed?, available: available? };
        Some((cause, Test::Work(Some(from))))
    }
}
