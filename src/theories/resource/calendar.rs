//! When a resource is there, and how much of it.

use std::cell::OnceCell;

use crate::model::{ConstraintId, Decimal, EventId, Order, Problem, Statement, Units};
use crate::theory::StatementError;

/// The stages between two moments, with a capacity. `None` is an open side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub from: Option<Decimal>,
    pub to: Option<Decimal>,
    pub capacity: Decimal,
}

impl Window {
    fn ends_by(&self, other: &Self) -> bool {
        self.to.zip(other.from).is_some_and(|(to, from)| to <= from)
    }
}

/// A statement's `from` and `to`.
pub(super) fn read_times(statement: &Statement) -> Result<[Option<Decimal>; 2], StatementError> {
    match ["from", "to"].map(|field| statement.optional_quantity(field)) {
        [Some(from), Some(to)] if from >= to => Err(StatementError::at(
            "to",
            "`to` must be later than `from`; for a night, count on into the next day, as in `from=22h to=30h`",
        )),
        times => Ok(times),
    }
}

/// The stages between two events in which less than the greatest capacity is there. `None` is an open side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortage {
    /// The `close` that causes it; `None` if the windows do.
    pub constraint: Option<ConstraintId>,
    pub start: Option<EventId>,
    pub end: Option<EventId>,
    pub left: Decimal,
}

impl Shortage {
    pub fn at_times(
        constraint: Option<ConstraintId>,
        times: [Option<Decimal>; 2],
        left: Decimal,
        problem: &Problem,
    ) -> Self {
        let [start, end] = times.map(|time| problem.moment_at(time?));
        Self { constraint, start, end, left }
    }

    /// Its `from` and `to`; `None` if it lasts for a task.
    pub fn times(&self, problem: &Problem) -> Option<[Option<Decimal>; 2]> {
        let time =
            |side: Option<EventId>| side.map_or(Some(None), |event| problem.moment_time(event).map(Some));
        Some([time(self.start)?, time(self.end)?])
    }

    pub fn stages(&self, order: &Order) -> std::ops::Range<usize> {
        let position = |event| order.position(event);
        self.start.map_or(0, position)..self.end.map_or(usize::MAX, position)
    }
}

#[derive(Default)]
pub(super) struct Calendar {
    /// Earliest first. No two overlap.
    windows: Vec<Window>,
    greatest: Decimal,
    shortages: OnceCell<Vec<Shortage>>,
}

impl Calendar {
    pub fn windows(&self) -> &[Window] {
        &self.windows
    }

    /// The greatest capacity of any window.
    pub fn capacity(&self) -> Decimal {
        self.greatest
    }

    pub fn add(&mut self, name: &str, window: Window, units: Units) -> Result<(), StatementError> {
        let place = self.windows.partition_point(|other| other.ends_by(&window));
        if let Some(other) = self.windows.get(place).filter(|other| !window.ends_by(other)) {
            return Err(clash(name, &window, other, units));
        }
        self.windows.insert(place, window);
        self.greatest = self.greatest.max(window.capacity);
        self.shortages.take();
        Ok(())
    }

    /// The stretches outside the windows, and the windows with less than the greatest capacity, earliest first.
    pub fn shortages(&self, problem: &Problem) -> &[Shortage] {
        self.shortages.get_or_init(|| {
            let (mut shortages, mut last_end) = (Vec::new(), None);
            let mut add = |times, left| shortages.push(Shortage::at_times(None, times, left, problem));
            for window in &self.windows {
                if window.from != last_end {
                    add([last_end, window.from], Decimal::ZERO);
                }
                if window.capacity < self.greatest {
                    add([window.from, window.to], window.capacity);
                }
                last_end = window.to;
            }
            if last_end.is_some() {
                add([last_end, None], Decimal::ZERO);
            }
            shortages
        })
    }

    /// For how long `amount` is there without a break, at best; `None` if there is no end to it.
    pub fn longest_stretch(&self, amount: Decimal) -> Option<Decimal> {
        let joins = |a: &Window, b: &Window| a.to == b.from && a.capacity.min(b.capacity) >= amount;
        let mut runs = self.windows.chunk_by(joins).filter(|run| run[0].capacity >= amount);
        runs.try_fold(Decimal::ZERO, |longest, run| {
            Some(longest.max(run[run.len() - 1].to? - run[0].from.unwrap_or_default()))
        })
    }
}

fn clash(name: &str, new: &Window, old: &Window, units: Units) -> StatementError {
    let known = format!("resource `{name}` is already declared");
    let is_open = |window: &Window| window.from.or(window.to).is_none();
    let (field, message) = match (is_open(new), is_open(old)) {
        (true, true) => ("name", known),
        (false, true) => {
            ("name", format!("{known} for all time; give each declaration a window, or use `close`"))
        }
        (true, false) => ("name", format!("{known} with a window; give this one `from=` and `to=` too")),
        (false, false) => {
            let starts_within = new.from.is_some() && (new.from >= old.from || new.to.is_none());
            let stretch = units.stretch([old.from, old.to]);
            let message = format!("this overlaps the window of `{name}` {stretch}; windows may only touch");
            (if starts_within { "from" } else { "to" }, message)
        }
    };
    StatementError::at(field, message)
}
