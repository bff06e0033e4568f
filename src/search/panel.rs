//! The theories together, behind guards: whatever a faulty theory says, a search makes progress or
//! ends with an error that names it.

use std::cell::Cell;
use std::sync::Arc;

use super::Query;
use super::context::Prepared;
use super::guards::{
    vet_bound, vet_facts, vet_market, vet_mistiming, vet_refusal, vet_requirement, vet_witness,
};
use crate::error::Error;
use crate::model::Witness;
use crate::theory::{
    BoundingConstraint, Candidate, Facts, Market, PartialOrder, Posted, Requirement, Theory, Verdict,
};

const MOST_LEARNED: usize = 100_000;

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
    /// The query that the theories have posted their facts for, once it is compiled.
    pub(super) prepared: Option<Arc<Prepared>>,
}

impl Panel {
    pub fn new(theories: Vec<Box<dyn Theory>>) -> Self {
        Self { theories, learned: Vec::new(), requirements: Vec::new(), prepared: None }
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

    pub fn market(&mut self, theory: usize, query: &Query<'_>) -> Result<Option<Box<dyn Market>>, Error> {
        let Some(market) = self.theories[theory].market(query.problem) else { return Ok(None) };
        vet_market(&*market, query.problem).map_err(|fault| self.blame(theory, fault))?;
        Ok(Some(market))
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
