//! Theory instances for the test kit.

use super::Solver;
use crate::error::Error;
use crate::theory::Theory;

impl Solver {
    /// A new instance of each theory that has read the problem.
    pub(crate) fn fresh_theories(&self) -> Result<Vec<Box<dyn Theory>>, Error> {
        self.registry.catalogue.build_all(&self.problem)
    }
}
