//! Theory instances for the test kit.

use super::Solver;
use crate::error::Error;
use crate::theory::Theory;

impl Solver {
    /// A new instance of each theory that has read the problem.
    pub(crate) fn fresh_theories(&self) -> Result<Vec<Box<dyn Theory>>, Error> {
        self.registry.catalogue.build_all(&self.problem)
    }

    pub(crate) fn is_plugin(&self, theory: usize) -> bool {
        !self.registry.catalogue.is_built_in(theory)
    }

    /// The places of the plugins' declarations that promise not to loosen, each with its theory.
    pub(crate) fn firm_declarations(&self) -> impl Iterator<Item = (usize, usize)> {
        self.problem.declarations().iter().enumerate().filter_map(|(place, declaration)| {
            let (theory, spec) = self.registry.catalogue.find(declaration)?;
            (self.is_plugin(theory) && !spec.loosens(declaration)).then_some((place, theory))
        })
    }

    /// As [`fresh_theories`](Self::fresh_theories), but one has read only the declarations before `place`, and
    /// the constraints that could be written then. With `also_that`, it has read that declaration too.
    pub(crate) fn theories_before(
        &self,
        theory: usize,
        place: usize,
        also_that: bool,
    ) -> Result<Vec<Box<dyn Theory>>, Error> {
        let (catalogue, problem) = (&self.registry.catalogue, &self.problem);
        let mut names = self.namespaces.clone();
        names.truncate(place);
        let declarations =
            problem.declarations()[..place + usize::from(also_that)].iter().map(|each| (each, None));
        let constraints =
            problem.owners().flat_map(|(id, each)| each.statements().map(move |s| (s, Some(id))));
        let mut theories = self.fresh_theories()?;
        theories[theory] = catalogue.blank(theory);
        for (statement, owner) in declarations.chain(constraints) {
            if let Some((_, spec)) = catalogue.find(statement).filter(|(claimant, _)| *claimant == theory)
                && (owner.is_none() || names.conform(statement, spec, problem).is_ok())
            {
                // What it refuses at that point could not have been written either.
                _ = theories[theory].read(statement, owner, problem);
            }
        }
        Ok(theories)
    }
}
