//! A seat for the tree, which the engine runs. The benchmarks ask for it; by default it has none.

use super::{Context, Technique, Turn};
use crate::error::Error;

/// Takes a turn of so much work.
pub(crate) type Guest<'a> = &'a (dyn Fn(u64) -> Result<Turn, Error> + Sync);

struct Host;

pub(super) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    context.background.guest.filter(|_| context.thread == 0).map(|_| Box::new(Host) as _)
}

impl Technique for Host {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        context.background.guest.map_or(Ok(Turn::Retired), |guest| guest(work))
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        f64::from(context.monitor.options.tree_appetite) / 100.0
    }
}
