//! Choices, and conditions on them.

use super::ChoiceId;

/// A decision with named options, of which a plan takes exactly one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// Its name.
    pub name: String,
    /// The options. Picks and plans refer to one by its place here.
    pub options: Vec<String>,
}

/// `choice == option`, or `choice != option`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pick {
    /// The choice.
    pub choice: ChoiceId,
    /// The place of the option, counted from 0.
    pub option: usize,
    /// Whether the option is to be taken, or avoided.
    pub taken: bool,
}

impl Pick {
    /// The choice takes this option.
    pub fn is(choice: ChoiceId, option: usize) -> Self {
        Self { choice, option, taken: true }
    }

    /// The choice takes another option than this.
    pub fn is_not(choice: ChoiceId, option: usize) -> Self {
        Self { choice, option, taken: false }
    }

    /// Whether it holds for these options, which are indexed by choice.
    pub fn holds(&self, options: &[usize]) -> bool {
        (options.get(self.choice.index()) == Some(&self.option)) == self.taken
    }
}
