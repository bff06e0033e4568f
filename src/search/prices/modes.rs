//! One way to do a job, as a function of its start alone. It holds what it needs for its least duration.

use super::goods::{Good, Goods, Need};
use crate::search::LARGEST;

/// Beyond every time and length.
pub(super) const FAR: i64 = 2 * LARGEST as i64 + 2;

/// Both ends belong to it.
pub(super) type Interval = (i64, i64);

#[derive(Clone, Copy, Debug)]
pub(super) enum Measure {
    Start,
    End,
    Length,
}

/// What a constraint in force does to a job.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    Need(Need),
    Within(Measure, Interval),
    /// Each tick outside costs so many units.
    Missed(Measure, Interval, i64),
}

/// The intervals that a job's times are in, by [`Measure`].
#[derive(Clone, Copy)]
pub(super) struct Shape([Interval; 3]);

impl Shape {
    pub fn new(start: Interval, end: Interval) -> Self {
        Self([start, end, (end.0 - start.1, end.1 - start.0)])
    }

    pub fn under(mut self, effects: &[Effect]) -> Self {
        for effect in effects {
            if let &Effect::Within(measure, (low, high)) = effect {
                let (least, most) = &mut self.0[measure as usize];
                (*least, *most) = (low.max(*least), high.min(*most));
            }
        }
        self
    }

    pub fn shortest(self) -> i64 {
        self.0[Measure::Length as usize].0
    }

    /// Lengths that cost differently and hold differently, in up to three stretches that cover all. Each comes with what
    /// its longest must pay.
    pub fn by_length(self, effects: &[Effect]) -> Vec<(Self, i64)> {
        let Self([start, end, (shortest, longest)]) = self;
        let longest = longest.min(end.1 - start.0);
        let wishes = || {
            effects.iter().filter_map(|effect| match *effect {
                Effect::Missed(Measure::Length, (low, _), slope) if low > shortest => Some((low, slope)),
                _ => None,
            })
        };
        let Some(wished) = wishes().map(|(low, _)| low.min(longest)).max().filter(|_| shortest <= longest)
        else {
            return vec![(self, 0)];
        };
        let mut cuts = vec![shortest, shortest.midpoint(wished), wished];
        cuts.dedup();
        cuts.push(longest + 1);
        let stretch = |&[from, next]: &[i64; 2]| {
            (
                Self([start, end, (from, next - 1)]),
                wishes().map(|(low, slope)| slope * (low - (next - 1)).max(0)).sum(),
            )
        };
        cuts.array_windows().map(stretch).collect()
    }

    /// The starts with which a measure can be in an interval.
    fn starts_for(self, measure: Measure, (low, high): Interval) -> Interval {
        let (shortest, longest) = self.0[Measure::Length as usize];
        match measure {
            Measure::Start => (low, high),
            Measure::End => (low - longest, high - shortest),
            Measure::Length => (-FAR, FAR),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Mode {
    /// In units.
    pub cost: i64,
    /// Sorted and apart.
    pub starts: Vec<Interval>,
    pub length: i64,
    /// All have a price.
    pub needs: Vec<Need>,
    /// Each tick by which the start is outside an interval costs so many units.
    pub misses: Vec<(Interval, i64)>,
}

impl Mode {
    /// `shape` is under the effects already. Dips from `last` on are passed over.
    pub fn new(shape: Shape, effects: &[Effect], cost: i64, goods: &Goods, last: i64) -> Self {
        let mut mode = Self { cost, length: shape.shortest().max(0), ..Self::default() };
        if shape.0.iter().any(|(low, high)| low > high) {
            return mode;
        }
        let (own, by_end) = (shape.0[0], shape.starts_for(Measure::End, shape.0[1]));
        mode.starts
            .extend(Some((own.0.max(by_end.0), own.1.min(by_end.1))).filter(|(low, high)| low <= high));
        for effect in effects {
            match *effect {
                Effect::Need(need) if mode.length > 0 && need.share > 0 => mode.add_need(need, goods, last),
                Effect::Missed(measure, due, slope) => {
                    mode.misses.push((shape.starts_for(measure, due), slope))
                }
                _ => {}
            }
        }
        mode
    }

    fn add_need(&mut self, need: Need, goods: &Goods, last: i64) {
        self.needs.extend((!matches!(need.good, Good::Unpriced(_))).then_some(need));
        let Some(supply) = goods.supply(need.good) else { return };
        for (mut low, high) in
            std::mem::take(&mut self.starts).into_iter().filter(|_| need.share <= supply.limit)
        {
            let later = &supply.dips[supply.dips.partition_point(|(_, to, _)| *to <= low)..];
            let met = later.iter().take_while(|(from, ..)| *from < last.min(high + self.length));
            for &(from, to, _) in met.filter(|(.., left)| *left < need.share) {
                self.starts.extend((low <= from - self.length).then_some((low, from - self.length)));
                low = to;
            }
            self.starts.extend((low <= high).then_some((low, high)));
        }
    }

    /// In units; `None` if it cannot start then.
    pub fn cost_at(&self, start: i64) -> Option<i128> {
        self.starts
            .get(self.starts.partition_point(|(_, high)| *high < start))
            .filter(|(low, _)| *low <= start)?;
        let miss = |&((low, high), slope): &(Interval, i64)| {
            i128::from(slope)
                * (i128::from(low) - i128::from(start)).max(i128::from(start) - i128::from(high)).max(0)
        };
        Some(self.misses.iter().map(miss).fold(self.cost.into(), i128::saturating_add))
    }

    /// The starts at which its own cost jumps or bends.
    pub fn corners(&self) -> impl Iterator<Item = i64> {
        let dues = self.misses.iter().map(|(due, _)| due);
        self.starts.iter().chain(dues).flat_map(|&(low, high)| [low, high])
    }
}
