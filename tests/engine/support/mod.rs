//! Problems as plain data, their generators, and references that share no code with the solver.

pub mod checker;
pub mod families;
pub mod judge;
pub mod layout;
pub mod model;
pub mod oracle;
mod property;
pub mod random;
mod script;
pub mod scripted;
pub mod settings;
pub mod slots;
pub mod states;
mod variants;

use gcdo::Search;

use self::model::Model;
pub(crate) use self::property::{Case, Finding, assert_covered, ensure, hold, seeds};

pub const SEARCHES: [Search; 4] = [Search::Tree, Search::Cdito, Search::Learning, Search::Auto];

impl Case for Model {
    fn size(&self) -> usize {
        self.rules.len()
    }

    fn without(&self, part: usize) -> Option<Self> {
        let mut smaller = self.clone();
        smaller.rules.remove(part).task.is_none().then_some(smaller)
    }
}
