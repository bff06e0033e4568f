//! Schedules: what they cost, and the ways from a plan and to a proposal.

use super::{Aim, Charge, END, Job, Mode, Model, Point, START};
use crate::model::{ConstraintId, Plan, Precedence};
use crate::search::compiled::Subject;
use crate::search::context::Proposal;
use crate::search::{Context, ties};

/// A job's mode, by its place among the job's, and its times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub mode: usize,
    pub start: i64,
    pub end: i64,
}

impl Place {
    pub fn time(&self, side: usize) -> i64 {
        if side == START { self.start } else { self.end }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    /// By job.
    pub places: Vec<Place>,
    /// By switch. For one with an owner, the owner's mode counts instead.
    pub settings: Vec<usize>,
    /// Jobs of no length at one time, of which the first must come first.
    pub ties: Vec<(usize, usize)>,
}

/// Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub cost: i64,
    /// The goal's time, negated if it is to be late; 0 if there is none.
    pub time: i64,
}

impl Score {
    /// As a share of a better one.
    pub fn excess_over(self, better: Self) -> f64 {
        let (own, other) =
            if self.cost == better.cost { (self.time, better.time) } else { (self.cost, better.cost) };
        (own - other).max(0) as f64 / other.abs().max(1) as f64
    }

    pub(in crate::search) fn of(plan: &Plan, context: &Context<'_, '_>) -> Self {
        let (scale, goal) = (context.scale, context.query.goal);
        let time = plan.objective(goal).map_or(0, |time| scale.ticks(goal.signed(time)));
        Self { cost: scale.units(plan.tally()), time }
    }
}

impl Model {
    pub fn mode(&self, schedule: &Schedule, job: usize) -> &Mode {
        &self.jobs[job].modes[schedule.places[job].mode]
    }

    /// `None` if the job is absent.
    pub fn time(&self, schedule: &Schedule, point: Point) -> Option<i64> {
        self.mode(schedule, point.job).present.then(|| schedule.places[point.job].time(point.side))
    }

    pub fn makespan(&self, schedule: &Schedule) -> i64 {
        let counted = (0..self.jobs.len()).filter(|&job| self.jobs[job].counts);
        counted.filter_map(|job| self.time(schedule, Point { job, side: END })).max().unwrap_or(0)
    }

    /// By switch, with those that the modes set.
    pub fn settings(&self, schedule: &Schedule) -> Vec<usize> {
        let mut settings = schedule.settings.clone();
        for &(switch, value) in (0..self.jobs.len()).flat_map(|job| &self.mode(schedule, job).settings) {
            settings[switch] = value;
        }
        settings
    }

    /// Each price, limit and horizon that is missed, with the ticks by which it is.
    fn misses<'a>(
        &'a self,
        schedule: &'a Schedule,
        settings: &'a [usize],
    ) -> impl Iterator<Item = (Charge, i64)> {
        let placed =
            self.jobs.iter().zip(&schedule.places).filter(|(job, place)| job.modes[place.mode].present);
        let prices = placed
            .flat_map(|(job, at)| job.prices.iter().map(|each| (each.charge, each.miss(at.start, at.end))));
        let limits =
            self.limits.iter().map(|each| (each.charge, each.miss(settings, |at| self.time(schedule, at))));
        let makespan = self.makespan(schedule);
        let horizons = self.horizons.iter().map(move |each| (each.charge, each.miss(settings, makespan)));
        prices.chain(limits).chain(horizons).filter(|(_, miss)| *miss > 0)
    }

    /// `None` if it breaks a limit or a horizon. Windows, lags and supplies are not looked at.
    pub fn score(&self, schedule: &Schedule) -> Option<Score> {
        let settings = self.settings(schedule);
        let decided: i64 =
            self.switches.iter().zip(&settings).map(|(switch, &value)| switch.costs[value]).sum();
        let missed: Option<i64> =
            self.misses(schedule, &settings).map(|(charge, miss)| charge.of(miss)).sum();
        let time = match self.aim {
            Aim::Nothing => 0,
            Aim::Makespan => self.makespan(schedule),
            Aim::Earliest(point) => self.time(schedule, point)?,
            Aim::Latest(point) => -self.time(schedule, point)?,
        };
        Some(Score { cost: decided + missed?, time })
    }

    /// A plan in the model's terms. Where a job has no mode for what the plan decided, it gets the nearest.
    pub(in crate::search) fn schedule_of(&self, plan: &Plan, context: &Context<'_, '_>) -> Option<Schedule> {
        let settings: Vec<usize> =
            context.compiled.switches.all.iter().map(|switch| switch.value_in(plan)).collect();
        let place = |job: &Job| {
            let differences = |mode: &Mode| {
                let settings = mode.settings.iter().filter(|&&(switch, value)| settings[switch] != value);
                (mode.present != job.span.is_none_or(|span| plan.has(span.start)), settings.count())
            };
            let (mode, fixed) = job.modes.iter().enumerate().min_by_key(|(_, mode)| differences(mode))?;
            let times =
                job.span.map(|span| [span.start, span.end].map(|at| context.scale.ticks(plan.time(at))));
            let [start, end] = times.unwrap_or(fixed.earliest);
            Some(Place { mode, start, end })
        };
        Some(Schedule {
            places: self.jobs.iter().map(place).collect::<Option<_>>()?,
            settings,
            ties: Vec::new(),
        })
    }

    /// Events of one time obey the constraints in force and the schedule's ties. `None` if they cannot.
    pub(in crate::search) fn proposal(
        &self,
        schedule: &Schedule,

        context: &Context<'_, '_>,
    ) -> Option<Proposal> {
        let (query, scale, settings) = (context.query, context.scale, self.settings(schedule));
        let given_up = |(charge, _)| if let Charge::Weight(id, _) = charge { Some(id) } else { None };
        let mut relaxed: Vec<ConstraintId> = self.misses(schedule, &settings).filter_map(given_up).collect();
        let (mut choices, mut chosen) = (Vec::new(), Vec::new());
        let switches = &context.compiled.switches;
        for ((switch, own), &value) in switches.all.iter().zip(&self.switches).zip(&settings) {
            match switch.subject {
                _ if own.is_implied => {}
                Subject::Choice(_) => choices.push(value),
                Subject::Constraint(id) if switch.relaxed == Some(value) => relaxed.push(id),
                Subject::Constraint(id) => chosen.extend((value > 0).then_some((id, value))),
            }
        }
        let broken = switches
            .clauses
            .iter()
            .filter(|clause| !clause.any_of.iter().any(|each| each.admits(settings[each.switch])));
        relaxed.extend(broken.filter_map(|clause| clause.priced));
        let holding =
            |limit: &super::Limit| limit.misses(|at| self.time(schedule, at)).position(|miss| miss == 0);
        chosen.extend(self.limits.iter().filter_map(|limit| Some((limit.decides?, holding(limit)?))));
        chosen.sort_unstable();
        relaxed.sort_unstable();
        relaxed.dedup();
        let time = |point: &Option<Point>| point.and_then(|point| self.time(schedule, point)).unwrap_or(0);
        let mut ticks: Vec<i64> = self.points.iter().map(time).collect();
        query.problem.moments().for_each(|(moment, time)| ticks[moment.index()] = scale.ticks(time));
        let in_force = query.in_force(&relaxed, &choices, &chosen);
        let times = &context.compiled.times;
        let open = times
            .bounds
            .iter()
            .filter(|(_, bound)| bound.constraints().iter().all(|id| in_force[id.index()]));
        let stated = open.filter_map(|(_, bound)| {
            self.tie_to_break(bound.precedences().iter().map(|each| each.reversed()), &ticks)
        });
        let learned = self
            .limits
            .iter()
            .filter(|limit| limit.charge == Charge::Forbidden && limit.decides.is_none())
            .filter_map(|limit| {
                let is_met = |atom: &super::Atom| {
                    atom.miss(|at| self.time(schedule, at))
                        .is_none_or(|miss| miss == 0 && atom.order.is_none())
                };
                let is_open = limit.guard.holds(&settings) && !limit.atoms().any(is_met);
                self.tie_to_break(limit.atoms().filter(|_| is_open).filter_map(|atom| atom.order), &ticks)
            });
        let sequence = schedule.ties.iter().filter_map(|&(first, second)| {
            Some(Precedence::new(self.jobs[first].span?.end, self.jobs[second].span?.start))
                .filter(|each| each.before != each.after)
        });
        let precedences = times.precedences.iter().copied().chain(stated).chain(learned).chain(sequence);
        let order = ties::linearize(query.problem, &ticks, precedences.map(|each| (each, ()))).ok()?;
        let times = ticks.into_iter().map(|ticks| scale.time(ticks)).collect();
        Some(Proposal { order, times, relaxed, choices, chosen })
    }

    /// The precedence by which a clause is to hold, unless the times see to that. An end before a start
    /// is the likeliest to agree with all others.
    fn tie_to_break(&self, clause: impl Iterator<Item = Precedence>, ticks: &[i64]) -> Option<Precedence> {
        let distance = |each: &Precedence| ticks[each.after.index()] - ticks[each.before.index()];
        let side = |event: crate::model::EventId| self.points[event.index()].map(|point| point.side);
        let best = clause
            .max_by_key(|each| (distance(each), side(each.before), std::cmp::Reverse(side(each.after))));
        best.filter(|best| distance(best) == 0)
    }
}
