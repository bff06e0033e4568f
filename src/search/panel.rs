//! The theories together, behind guards: whatever a faulty theory says, a search makes progress or
//! ends with an error that names it.

use std::cell::Cell;

use super::Query;
use crate::error::Error;
use crate::model::{ConstraintId, Datum, Decimal, EventId, Problem, Witness};
use crate::theory::{
    BoundingConstraint, Candidate, Facts, PartialOrder, Posted, Requirement, Theory, Verdict,
};

/// The keys of a JSON result that a witness may not take. All other keys give way to it.
const RESULT_KEYS: [&str; 9] =
    ["status", "cost", "lower_bound", "objective", "order", "times", "relaxed", "stats", "note"];

const MOST_LEARNED: usize = 100_000;
/// Beyond any sum of a problem's numbers, and far from overflow.
const LARGEST_SUM: Decimal = Decimal::from_billionths(1 << 104);

pub(crate) enum Judgement {
    Accepted(Vec<Witness>),
    Refused(Vec<BoundingConstraint>),
    /// The times break requirements, which the panel now has.
    Mistimed,
    Interrupted,
}

pub(crate) struct Panel {
    pub theories: Vec<Box<dyn Theory>>,
    /// What the first checks returned, with the theory that did.
    pub learned: Vec<(usize, BoundingConstraint)>,
    /// Those stated up front, and then those that checks returned.
    pub requirements: Vec<Requirement>,
}

impl Panel {
    pub fn new(theories: Vec<Box<dyn Theory>>) -> Self {
        Self { theories, learned: Vec::new(), requirements: Vec::new() }
    }

    pub fn needs_times(&self) -> bool {
        self.theories.iter().any(|theory| theory.needs_times())
    }

    /// Takes in the requirements that the theories state up front, as far as they take part.
    pub fn gather_requirements(&mut self, query: &Query<'_>) -> Result<(), Error> {
        for theory in 0..self.theories.len() {
            for requirement in self.theories[theory].requirements(query.problem) {
                vet_requirement(&requirement, query.problem).map_err(|fault| self.blame(theory, fault))?;
                if requirement.constraints().iter().all(|id| query.present[id.index()]) {
                    self.requirements.push(requirement);
                }
            }
        }
        Ok(())
    }

    fn blame(&self, theory: usize, fault: impl Into<String>) -> Error {
        Error::FaultyTheory { theory: self.theories[theory].name(), fault: fault.into() }
    }

    /// Asks each theory that `skip` does not exempt.
    pub fn check(
        &mut self,
        candidate: &Candidate<'_>,
        skip: impl Fn(usize) -> bool,
    ) -> Result<Judgement, Error> {
        let (mut witnesses, mut refusals) = (Vec::new(), Vec::new());
        let known = self.requirements.len();
        let was_stopped = Cell::new(false);
        let stop = || {
            was_stopped.set(was_stopped.get() || candidate.should_stop());
            was_stopped.get()
        };
        for theory in (0..self.theories.len()).filter(|&theory| !skip(theory)) {
            let times = candidate.times.filter(|_| self.theories[theory].needs_times());
            let candidate = &Candidate { stop: &stop, times, ..*candidate };
            match self.theories[theory].check(candidate) {
                Verdict::Consistent(witness) if witness.key.is_empty() => {}
                Verdict::Consistent(witness) => {
                    vet_witness(&witness, &witnesses, candidate.problem)
                        .map_err(|fault| self.blame(theory, fault))?;
                    witnesses.push(witness);
                }
                Verdict::Inconsistent(bounds) if bounds.is_empty() => {
                    return Err(self.blame(theory, "it refused an order and gave no bounding constraint"));
                }
                Verdict::Inconsistent(bounds) => {
                    for bound in bounds {
                        vet_refusal(&bound, candidate).map_err(|fault| self.blame(theory, fault))?;
                        if self.learned.len() < MOST_LEARNED {
                            self.learned.push((theory, bound.clone()));
                        }
                        refusals.push(bound);
                    }
                }
                Verdict::Mistimed(requirements) => {
                    vet_mistiming(&requirements, candidate).map_err(|fault| self.blame(theory, fault))?;
                    self.requirements.extend(requirements);
                }
                Verdict::Interrupted if was_stopped.get() => return Ok(Judgement::Interrupted),
                Verdict::Interrupted => {
                    return Err(self.blame(theory, "it gave up without being asked to stop"));
                }
            }
        }
        Ok(match self.requirements.len() - known {
            _ if !refusals.is_empty() => Judgement::Refused(refusals),
            0 => Judgement::Accepted(witnesses),
            _ => Judgement::Mistimed,
        })
    }

    /// Each theory's facts about the constraints that take part.
    pub fn post(&mut self, query: &Query<'_>, stop: &dyn Fn() -> bool) -> Result<Vec<Posted>, Error> {
        let count = self.theories.len();
        let post = |theory: usize| {
            let mut facts =
                Facts { problem: query.problem, present: &query.present, stop, posted: Posted::default() };
            self.theories[theory].post(&mut facts);
            vet_facts(&facts.posted, query.problem).map_err(|fault| self.blame(theory, fault))?;
            facts.posted.bounds.retain(|bound| query.covers(bound));
            Ok(facts.posted)
        };
        (0..count).map(post).collect()
    }

    pub fn propagate(
        &mut self,
        theory: usize,
        query: &Query<'_>,
        partial: &PartialOrder<'_>,
    ) -> Result<Vec<BoundingConstraint>, Error> {
        let mut bounds = self.theories[theory].propagate(partial);
        bounds
            .iter()
            .try_for_each(|bound| vet_bound(bound, query.problem))
            .map_err(|fault| self.blame(theory, fault))?;
        bounds.retain(|bound| query.covers(bound));
        Ok(bounds)
    }
}

type Vetted = Result<(), String>;

fn vet_events(problem: &Problem, events: impl IntoIterator<Item = EventId>) -> Vetted {
    let unknown = events.into_iter().find(|event| event.index() >= problem.events().len());
    unknown.map_or(Ok(()), |event| Err(format!("it named an unknown event, number {}", event.index())))
}

fn vet_constraints(problem: &Problem, constraints: &[ConstraintId]) -> Vetted {
    let unknown = constraints.iter().find(|id| id.index() >= problem.all_constraints().len());
    unknown.map_or(Ok(()), |id| Err(format!("it named an unknown constraint, number {}", id.index())))
}

fn vet_bound(bound: &BoundingConstraint, problem: &Problem) -> Vetted {
    vet_events(
        problem,
        bound.precedences().iter().flat_map(|precedence| [precedence.before, precedence.after]),
    )?;
    vet_constraints(problem, bound.constraints())?;
    if bound.precedences().is_empty() && bound.constraints().is_empty() {
        return Err(
            "it gave no reason: a bounding constraint with no precedence and no constraint".to_owned()
        );
    }
    match bound.least_cost() {
        Some(cost) if cost <= Decimal::ZERO || cost > LARGEST_SUM => {
            Err(format!("a bounding constraint costs {cost}, which is not positive or out of range"))
        }
        _ => Ok(()),
    }
}

pub(crate) fn vet_requirement(requirement: &Requirement, problem: &Problem) -> Vetted {
    let ordered =
        requirement.precedences().iter().flat_map(|precedence| [precedence.before, precedence.after]);
    vet_events(problem, requirement.gap().events().chain(ordered))?;
    vet_constraints(problem, requirement.constraints())?;
    match requirement.gap().distances().all(Decimal::is_in_range) {
        true => Ok(()),
        false => Err("it required a time beyond 10^15".to_owned()),
    }
}

fn vet_mistiming(requirements: &[Requirement], candidate: &Candidate<'_>) -> Vetted {
    let times = candidate.times.ok_or("it objected to the times, and had none")?;
    if requirements.is_empty() {
        return Err("it objected to the times and gave no requirement".to_owned());
    }
    requirements.iter().try_for_each(|requirement| {
        vet_requirement(requirement, candidate.problem)?;
        match requirement.applies_to(candidate) && !requirement.gap().holds(times) {
            true => Ok(()),
            false => Err("the candidate does not break its requirement".to_owned()),
        }
    })
}

/// A refusal must rule the candidate out, or the search would propose it for ever.
fn vet_refusal(bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Vetted {
    let problem = candidate.problem;
    vet_bound(bound, problem)?;
    if let Some(broken) = bound.precedences().iter().find(|&&precedence| !candidate.order.implies(precedence))
    {
        let (before, after) = (problem.event_name(broken.before), problem.event_name(broken.after));
        return Err(format!(
            "the order does not manifest its bounding constraint, which needs {before} < {after}"
        ));
    }
    let mut paid = Decimal::ZERO;
    for &id in bound.constraints().iter().filter(|&&id| !candidate.keeps(id)) {
        match candidate.weight(id).filter(|_| bound.least_cost().is_some()) {
            Some(weight) => paid += weight,
            None => {
                return Err(format!(
                    "it blamed {}, which the candidate does not keep",
                    problem.constraint(id).name()
                ));
            }
        }
    }
    match bound.least_cost() {
        Some(cost) if paid >= cost => {
            Err(format!("it asked for a cost of {cost} where the candidate pays {paid}"))
        }
        _ => Ok(()),
    }
}

fn vet_facts(posted: &Posted, problem: &Problem) -> Vetted {
    posted.bounds.iter().try_for_each(|bound| vet_bound(bound, problem))?;
    vet_events(problem, posted.gaps.iter().flat_map(|gap| gap.since.into_iter().chain([gap.to])))?;
    let capacities = posted.capacities.iter();
    let demands = capacities
        .clone()
        .flat_map(|capacity| &capacity.demands)
        .chain(posted.bookings.iter().map(|(_, d)| d));
    vet_events(problem, demands.clone().flat_map(|demand| [demand.span.start, demand.span.end]))?;
    let closures = capacities.clone().flat_map(|capacity| &capacity.closures);
    vet_events(problem, closures.flat_map(|(_, span)| [span.start, span.end]))?;
    let gives = posted.levels.iter().flat_map(|level| &level.gives).map(|&(at, amount)| (Some(at), amount));
    let takes = posted.levels.iter().flat_map(|level| &level.takes).map(|&(_, at, amount)| (at, amount));
    vet_events(problem, gives.clone().chain(takes.clone()).filter_map(|(at, _)| at))?;
    let dips = capacities.clone().flat_map(|capacity| &capacity.dips);
    if dips
        .clone()
        .flat_map(|dip| dip.from.into_iter().chain(dip.to))
        .any(|time| problem.moment_at(time).is_none())
    {
        return Err("it posted a dip from or to a time that is no moment".to_owned());
    }
    let changeovers = capacities.clone().flat_map(|capacity| &capacity.changeovers).map(|each| each.time);
    let amounts = (demands.map(|demand| demand.amount).chain(capacities.map(|capacity| capacity.limit)))
        .chain(dips.map(|dip| dip.left).chain(changeovers.clone()))
        .chain(
            gives
                .chain(takes)
                .map(|(_, amount)| amount)
                .chain(posted.levels.iter().map(|level| level.initial)),
        );
    let times = posted.gaps.iter().flat_map(|gap| gap.distances()).chain(changeovers);
    if !times.chain(posted.horizons.iter().map(|(_, limit)| *limit)).all(Decimal::is_in_range) {
        return Err("it posted a time beyond 10^15".to_owned());
    }
    if amounts.into_iter().any(|amount| !(Decimal::ZERO..=LARGEST_SUM).contains(&amount)) {
        return Err("it posted an amount or capacity that is negative or out of range".to_owned());
    }
    Ok(())
}

fn vet_witness(witness: &Witness, earlier: &[Witness], problem: &Problem) -> Vetted {
    if RESULT_KEYS.contains(&witness.key) || earlier.iter().any(|other| other.key == witness.key) {
        return Err(format!("its witness has the key `{}`, which is taken", witness.key));
    }
    let mut data: Vec<&Datum> = witness.records.iter().flatten().map(|(_, datum)| datum).collect();
    while let Some(datum) = data.pop() {
        match datum {
            Datum::Event(event) => vet_events(problem, [*event])?,
            Datum::Constraint(id) => vet_constraints(problem, &[*id])?,
            Datum::List(list) => data.extend(list),
            Datum::Number(_) | Datum::Text(_) => {}
        }
    }
    Ok(())
}
