//! Schedules: what they cost, and the ways from a plan and to a proposal.

use super::switches::Subject;
use super::{Aim, Charge, END, Job, Mode, Model, Point, START};
use crate::model::{ConstraintId, Plan, Precedence};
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
}

/// Less is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub cost: i64,
    /// The goal's time, negated if it is to be late; 0 if there is none.
    pub time: i64,
}

impl Score {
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
        let setting = |switch: &super::Switch| match switch.subject {
            Subject::Choice(choice) => plan.option(choice),
            Subject::Constraint(id) if plan.relaxes(id) => switch.safest(),
            Subject::Constraint(id) => plan.alternative(id).unwrap_or(0),
        };
        let settings: Vec<usize> = self.switches.iter().map(setting).collect();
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
        Some(Schedule { places: self.jobs.iter().map(place).collect::<Option<_>>()?, settings })
    }

    /// Events of one time obey the constraints in force and `sequence`. `None` if they cannot.
    pub(in crate::search) fn proposal(
        &self,
        schedule: &Schedule,
        sequence: &[Precedence],
        context: &Context<'_, '_>,
    ) -> Option<Proposal> {
        let (query, scale, settings) = (context.query, context.scale, self.settings(schedule));
        let given_up = |(charge, _)| if let Charge::Weight(id, _) = charge { Some(id) } else { None };
        let mut relaxed: Vec<ConstraintId> = self.misses(schedule, &settings).filter_map(given_up).collect();
        let (mut choices, mut chosen) = (Vec::new(), Vec::new());
        for (switch, &value) in self.switches.iter().zip(&settings) {
            match switch.subject {
                Subject::Choice(_) => choices.push(value),
                Subject::Constraint(id) if switch.relaxed == Some(value) => relaxed.push(id),
                Subject::Constraint(id) => chosen.extend((value > 0).then_some((id, value))),
            }
        }
        relaxed.sort_unstable();
        relaxed.dedup();
        let time = |point: &Option<Point>| point.and_then(|point| self.time(schedule, point)).unwrap_or(0);
        let mut ticks: Vec<i64> = self.names.points.iter().map(time).collect();
        query.problem.moments().for_each(|(moment, time)| ticks[moment.index()] = scale.ticks(time));
        let in_force = query.in_force(&relaxed, &choices, &chosen);
        let bounds = context.facts.iter().flat_map(|posted| &posted.bounds);
        let stated =
            bounds.filter(|bound| bound.constraints().iter().all(|id| in_force[id.index()])).filter_map(
                |bound| self.tie_to_break(bound.precedences().iter().map(|each| each.reversed()), &ticks),
            );
        let learned =
            self.limits.iter().filter(|limit| limit.charge == Charge::Forbidden).filter_map(|limit| {
                let is_met =
                    |atom: &super::Atom| atom.order.is_none() && atom.miss(|at| time(&Some(at))) == 0;
                let is_open = limit.guard.holds(&settings)
                    && limit
                        .atoms
                        .iter()
                        .flat_map(|atom| atom.points())
                        .all(|at| self.mode(schedule, at.job).present)
                    && !limit.atoms.iter().any(is_met);
                self.tie_to_break(
                    limit.atoms.iter().filter(|_| is_open).filter_map(|atom| atom.order),
                    &ticks,
                )
            });
        let precedences = stated.chain(learned).chain(sequence.iter().copied());
        let order = ties::linearize(query.problem, &ticks, precedences.map(|each| (each, ()))).ok()?;
        let times = ticks.into_iter().map(|ticks| scale.time(ticks)).collect();
        Some(Proposal { order, times, relaxed, choices, chosen })
    }

    /// The precedence by which a clause is to hold, unless the times see to that. An end before a start
    /// is the likeliest to agree with all others.
    fn tie_to_break(&self, clause: impl Iterator<Item = Precedence>, ticks: &[i64]) -> Option<Precedence> {
        let distance = |each: &Precedence| ticks[each.after.index()] - ticks[each.before.index()];
        let side = |event: crate::model::EventId| self.names.points[event.index()].map(|point| point.side);
        let best = clause
            .max_by_key(|each| (distance(each), side(each.before), std::cmp::Reverse(side(each.after))));
        best.filter(|best| distance(best) == 0)
    }
}
