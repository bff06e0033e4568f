//! Where a script's changes go while it is being checked.
//!
//! They go straight to the solver for as long as that can be undone and no command needs to see the
//! problem. From then on they are tried on a fork and kept as steps. So a file that ends in its only
//! query is read once, and nothing is copied for it or for a line that is just `push` or `pop`.

use super::script::{Change, Command, Step};
use crate::engine::Solver;
use crate::error::Error;
use crate::model::Origin;

pub(super) struct Stage<'a> {
    solver: &'a mut Solver,
    fork: Option<Solver>,
    is_deferring: bool,
    /// Changes of scope, and a retraction, that are among the steps, but that the fork has yet to make.
    owed: Vec<Change>,
    pub depth: usize,
    pub steps: Vec<Step>,
}

impl<'a> Stage<'a> {
    pub fn new(solver: &'a mut Solver) -> Self {
        let depth = solver.depth();
        Self { solver, fork: None, is_deferring: false, owed: Vec::new(), depth, steps: Vec::new() }
    }

    /// A solver with the problem as the script has it so far.
    pub fn view(&mut self) -> &Solver {
        if self.fork.is_none() && self.owed.is_empty() { self.solver } else { self.settled_fork() }
    }

    fn settled_fork(&mut self) -> &mut Solver {
        let fork = self.fork.get_or_insert_with(|| self.solver.fork());
        for change in self.owed.drain(..) {
            let applied = change.apply(fork);
            assert!(applied.is_ok(), "it was checked");
        }
        fork
    }

    pub fn change(&mut self, change: Change) -> Result<(), Error> {
        let depth = match change {
            Change::Push => Some(self.depth + 1),
            Change::Pop(asked) => {
                Some(self.depth.checked_sub(asked).ok_or(Error::NoScope { asked, open: self.depth })?)
            }
            Change::Reset => Some(0),
            _ => None,
        };
        if let Some(depth) = depth {
            (self.depth, self.is_deferring) = (depth, true);
            self.owed.push(change.clone());
        } else if let (&Change::Retract(constraint), None) = (&change, &self.fork)
            && self.is_deferring
            && self.owed.is_empty()
        {
            self.solver.vet_retraction(constraint)?;
            self.owed.push(change.clone());
        } else if self.is_deferring {
            change.clone().apply(self.settled_fork())?;
        } else {
            return change.apply(self.solver);
        }
        self.steps.push(Step::Change(change));
        Ok(())
    }

    pub fn command(&mut self, command: Command, origin: Origin) {
        self.is_deferring |= !matches!(command, Command::Set(_) | Command::Help(_));
        self.steps.push(Step::Command(command, origin));
    }
}
