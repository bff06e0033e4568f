//! Sums that show why there is no plan.
//!
//! They read only what is in force in every plan, and share no code with the searches. Each is a proof by
//! itself, so `explain` trusts one that the search could not match in time.

mod cuts;
mod loads;
mod stocks;
mod supplies;
mod timeline;

use self::loads::Test;
use self::supplies::Supply;
pub(super) use self::timeline::Lags;
use crate::model::{Arrow, ConstraintId, Decimal, EventId, TaskId};
use crate::search::Query;
use crate::theories::Store;

/// What falls short.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bottleneck {
    /// One resource, or several that tasks choose among. Amounts are in units.
    Resources(Vec<String>),
    /// Links of which each of some flows has to take one. Amounts are in kbps.
    Links(Vec<Arrow>),
}

/// A sum that shows why there is no plan. Times are in seconds.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// Durations and gaps add up to more than a limit allows.
    #[non_exhaustive]
    Chain {
        /// Where the chain begins; `None` is time 0.
        since: Option<EventId>,
        /// Where it ends.
        to: EventId,
        /// The tasks on it, in their order.
        tasks: Vec<TaskId>,
        /// Their least durations together.
        lasting: Decimal,
        /// The least distance from `since` to `to`.
        needed: Decimal,
        /// The constraint that limits that distance.
        limit: ConstraintId,
        /// The most that it allows.
        available: Decimal,
    },
    /// Each of these events has to wait for the one before, and the first for the last.
    Circle(Vec<EventId>),
    /// More is needed at once than there is.
    #[non_exhaustive]
    Peak {
        /// What is needed.
        of: Bottleneck,
        /// The tasks that need it.
        tasks: Vec<TaskId>,
        /// A time just after which they all run; `None` for one task that is too large at any time.
        at: Option<Decimal>,
        /// Their amounts together.
        needed: Decimal,
        /// The capacity then.
        available: Decimal,
    },
    /// A task lasts longer than any stretch in which there is enough for it.
    #[non_exhaustive]
    Window {
        /// What is needed.
        of: Bottleneck,
        /// The task that needs it.
        task: TaskId,
        /// How much of it.
        amount: Decimal,
        /// The task's earliest start.
        from: Decimal,
        /// Its latest end, if it has one.
        to: Option<Decimal>,
        /// Its least duration.
        needed: Decimal,
        /// The longest such stretch between those times.
        available: Decimal,
    },
    /// The tasks that have to run between two times need more in all than there is.
    #[non_exhaustive]
    Work {
        /// What is needed.
        of: Bottleneck,
        /// The tasks that need it.
        tasks: Vec<TaskId>,
        /// None can start before this.
        from: Decimal,
        /// None can end after this.
        to: Decimal,
        /// The greatest capacity between those times.
        capacity: Decimal,
        /// The sum of their amounts times their least durations.
        needed: Decimal,
        /// The capacity summed over that time.
        available: Decimal,
    },
    /// More is taken from a stock than it gets.
    #[non_exhaustive]
    Stock {
        /// The stock.
        name: String,
        /// The time by which that is so; `None` is the end.
        by: Option<Decimal>,
        /// What has to be taken by then.
        needed: Decimal,
        /// The initial level and all that can be given by then.
        available: Decimal,
    },
}

/// The way to work out one cause again, with fewer constraints.
pub(super) struct Sum<'a> {
    lags: &'a Lags,
    site: Site,
}

enum Site {
    Times,
    Supply(Supply, Test),
    Stock(Store),
}

impl<'a> Sum<'a> {
    /// The first sum that shows that the query has no plan.
    pub fn find(query: &Query<'_>, lags: &'a Lags, stop: &dyn Fn() -> bool) -> Option<(Cause, Self)> {
        let timeline = match lags.timeline(query) {
            Ok(timeline) => timeline,
            Err(cause) => return Some((*cause, Self { lags, site: Site::Times })),
        };
        let in_supply = |supply: Supply| {
            let mut tests = [Test::Alone, Test::Peak, Test::Work(None)].into_iter();
            let (cause, test) =
                tests.find_map(|test| loads::overload(&supply, test, query, &timeline, stop))?;
            Some((cause, Site::Supply(supply, test)))
        };
        let in_stock = |store| Some((stocks::shortfall(&store, query, &timeline)?, Site::Stock(store)));
        let (cause, site) = (supplies::of_resources(query).take_while(|_| !stop()).find_map(in_supply))
            .or_else(|| Store::all(query.problem).into_iter().take_while(|_| !stop()).find_map(in_stock))
            .or_else(|| cuts::find(query, stop, in_supply))?;
        Some((cause, Self { lags, site }))
    }

    /// Whether it still shows that there is no plan, for a query that has no more constraints than before.
    pub fn holds(&self, query: &Query<'_>) -> bool {
        let Ok(timeline) = self.lags.timeline(query) else { return true };
        match &self.site {
            Site::Times => false,
            Site::Supply(supply, test) => {
                loads::overload(supply, *test, query, &timeline, &|| false).is_some()
            }
            Site::Stock(store) => stocks::shortfall(store, query, &timeline).is_some(),
        }
    }
}
