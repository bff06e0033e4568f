//! Limits on times, and what missing them costs.

use super::{Guard, Point};
use crate::model::{ConstraintId, Precedence};

/// Beyond any time, and far from overflow.
pub const FAR: i64 = 1 << 62;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charge {
    Forbidden,
    /// The soft constraint is given up, at this weight.
    Weight(ConstraintId, i64),
    /// So much for each tick.
    Slope(i64),
}

impl Charge {
    /// What a miss of so many ticks costs; `None` if it is forbidden.
    #[inline]
    pub fn of(self, miss: i64) -> Option<i64> {
        match self {
            _ if miss <= 0 => Some(0),
            Self::Forbidden => None,
            Self::Weight(_, weight) => Some(weight),
            Self::Slope(slope) => Some(slope * miss),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Start,
    End,
    Length,
}

/// A limit on one job that always applies and may be missed: a due date, say. An open side is far off.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    pub measure: Measure,
    pub low: i64,
    pub high: i64,
    /// Never [`Charge::Forbidden`].
    pub charge: Charge,
}

impl Price {
    pub fn miss(&self, start: i64, end: i64) -> i64 {
        let value = match self.measure {
            Measure::Start => start,
            Measure::End => end,
            Measure::Length => end - start,
        };
        (self.low - value).max(value - self.high).max(0)
    }

    pub fn at(&self, start: i64, end: i64) -> i64 {
        self.charge.of(self.miss(start, end)).unwrap_or(0)
    }

    /// Whether being earlier never costs more.
    pub fn is_deadline(&self) -> bool {
        self.measure != Measure::Length && self.low <= 0
    }
}

/// `time(to) >= time(from) + least`, while both jobs are present. They differ.
#[derive(Clone, Debug)]
pub struct Lag {
    pub from: Point,
    pub to: Point,
    pub least: i64,
    /// On shared switches only.
    pub guard: Guard,
}

/// `low <= time(to) - time(since) <= high`, where no point is time 0.
#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub since: Option<Point>,
    pub to: Option<Point>,
    pub low: i64,
    pub high: i64,
    /// The precedence that it stands for, which a tie in time must then obey.
    pub order: Option<Precedence>,
}

impl Atom {
    /// `None` if one of its jobs is absent.
    pub fn miss(&self, time: impl Fn(Point) -> Option<i64>) -> Option<i64> {
        let distance = self.to.map_or(Some(0), &time)? - self.since.map_or(Some(0), &time)?;
        Some((self.low - distance).max(distance - self.high).max(0))
    }

    pub fn points(&self) -> impl Iterator<Item = Point> + use<> {
        self.since.into_iter().chain(self.to)
    }

    /// Its job, what it measures of it and the bounds on that, if it names one job.
    pub(super) fn on_one_job(&self) -> Option<(usize, Measure, i64, i64)> {
        let side = |point: Point| [Measure::Start, Measure::End][point.side];
        let (job, measure, is_reversed) = match (self.since, self.to) {
            (None, Some(to)) => (to.job, side(to), false),
            (Some(since), None) => (since.job, side(since), true),
            (Some(since), Some(to)) if since.job == to.job && since.side != to.side => {
                (to.job, Measure::Length, to.side < since.side)
            }
            _ => return None,
        };
        let (low, high) = if is_reversed { (-self.high, -self.low) } else { (self.low, self.high) };
        Some((job, measure, low, high))
    }
}

/// While the guard holds, all the atoms of one body do, or the least miss is charged. An atom on an absent job
/// holds. With no body, it rules the guard out.
#[derive(Clone, Debug)]
pub struct Limit {
    pub guard: Guard,
    pub bodies: Vec<Vec<Atom>>,
    /// The constraint whose alternatives the bodies are.
    pub decides: Option<ConstraintId>,
    pub charge: Charge,
    /// Those of its atoms, and the owners of its guard's switches.
    pub jobs: Vec<usize>,
}

impl Limit {
    pub fn any_of(guard: Guard, atoms: impl IntoIterator<Item = Atom>, charge: Charge) -> Self {
        Self {
            guard,
            bodies: atoms.into_iter().map(|atom| vec![atom]).collect(),
            decides: None,
            charge,
            jobs: Vec::new(),
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.bodies.iter().flatten()
    }

    pub fn only_atom(&self) -> Option<&Atom> {
        self.atoms().next().filter(|_| self.bodies.len() == 1 && self.bodies[0].len() == 1)
    }

    /// By body. `time` is `None` for a job that is absent.
    pub fn misses(&self, time: impl Fn(Point) -> Option<i64>) -> impl Iterator<Item = i64> {
        self.bodies.iter().map(move |body| body.iter().filter_map(|atom| atom.miss(&time)).max().unwrap_or(0))
    }

    pub fn miss(&self, settings: &[usize], time: impl Fn(Point) -> Option<i64>) -> i64 {
        if self.guard.holds(settings) { self.misses(time).min().unwrap_or(1) } else { 0 }
    }
}

/// A limit on the makespan.
#[derive(Clone, Debug)]
pub struct Horizon {
    pub guard: Guard,
    pub limit: i64,
    pub charge: Charge,
}

impl Horizon {
    pub fn miss(&self, settings: &[usize], makespan: i64) -> i64 {
        if self.guard.holds(settings) { (makespan - self.limit).max(0) } else { 0 }
    }
}
