//! What the placed jobs leave of the capacities and stocks.
//!
//! A job of no length holds its capacities for a tick, which keeps it clear of ties in the order.

use gcdo_algorithms::profile::Profile;

use crate::search::local::model::{Capacity, END, Job, Mode, Model, Need, Place, START, Transfer};

const EVER: i64 = i64::MAX;
/// A search for room looks at this many steps at either end of a window, so it takes bounded time.
const LOOK: usize = 400;

#[derive(Clone, Debug, PartialEq)]
struct Lane {
    left: Profile<i64>,
    /// Below 0 while it is in use. Kept only if some job closes it.
    vacancy: Profile<i64>,
    /// (start, end, kind), sorted. Kept only if it has changeovers.
    uses: Vec<(i64, i64, usize)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Room {
    lanes: Vec<Lane>,
    /// By stock, in half ticks: in the first half come the ends, and in the second the starts.
    levels: Vec<Profile<i64>>,
}

impl Room {
    pub fn new(model: &Model) -> Self {
        let lane = |capacity: &Capacity| {
            let mut left = Profile::new(i64::MIN, capacity.limit);
            capacity.dips.iter().for_each(|&(from, to, rest)| left.add(from, to, rest - capacity.limit));
            Lane { left, vacancy: Profile::new(i64::MIN, 0), uses: Vec::new() }
        };
        let levels = model.stocks.iter().map(|stock| Profile::new(i64::MIN, stock.initial)).collect();
        Self { lanes: model.capacities.iter().map(lane).collect(), levels }
    }

    /// Takes what a present job holds, with `sign` 1, or gives it back, with -1.
    pub fn hold(&mut self, model: &Model, job: &Job, place: Place, sign: i64) {
        let (mode, Place { start, end, .. }) = (&job.modes[place.mode], place);
        for need in &mode.needs {
            let (lane, capacity) = (&mut self.lanes[need.capacity], &model.capacities[need.capacity]);
            let amount = if need.closes { capacity.limit } else { need.amount };
            lane.left.add(start, end.max(start + 1), -sign * amount);
            if capacity.has_closures {
                lane.vacancy.add(start, end.max(start + 1), -sign * need.amount);
            }
            if capacity.longest_changeover > 0 && !need.closes {
                let at = lane.uses.partition_point(|other| *other < (start, end, need.kind));
                match sign {
                    1 => lane.uses.insert(at, (start, end, need.kind)),
                    _ => _ = lane.uses.remove(at),
                }
            }
        }
        for take in &mode.takes {
            let side = timed_side(model, take);
            let from = side.map_or(EVER - 1, |side| 2 * place.time(side) + i64::from(is_late(mode, side)));
            self.levels[take.stock].add(from, EVER, -sign * take.amount);
        }
        for give in &job.gives {
            let side = give.side.unwrap_or(END);
            let is_early = side == END && mode.shortest > 0 || job.span.is_some_and(|at| at.start == at.end);
            self.levels[give.stock].add(
                2 * place.time(side) + 2 - i64::from(is_early),
                EVER,
                sign * give.amount,
            );
        }
    }

    /// What is left of a stock in the end.
    pub fn last_level(&self, stock: usize) -> i64 {
        self.levels[stock].since(EVER - 1)[0].1
    }

    /// How many stocks run out, because what was to fill them has moved.
    pub fn overdrafts(&self, effort: &mut u64) -> usize {
        *effort += self.levels.iter().map(|level| level.since(0).len() as u64).sum::<u64>();
        self.levels.iter().filter(|level| level.least(0, EVER) < 0).count()
    }

    /// Raises the earliest times of a mode to when its takes are covered; `None` if they never are.
    pub fn wait_for_stocks(&self, model: &Model, mode: &Mode, earliest: &mut [i64; 2]) -> Option<()> {
        for take in &mode.takes {
            let amount: i64 =
                mode.takes.iter().filter(|each| each.stock == take.stock).map(|each| each.amount).sum();
            if self.last_level(take.stock) < amount {
                return None;
            }
            let Some(side) = timed_side(model, take) else { continue };
            let steps = self.levels[take.stock].since(2 * earliest[side]);
            if let Some(short) = steps.iter().rposition(|&(time, level)| time < EVER && level < amount) {
                earliest[side] =
                    earliest[side].max((steps[short + 1].0 + i64::from(!is_late(mode, side))) / 2);
            }
        }
        Some(())
    }

    /// The first start from `from` to `last` at which the needs fit for `length`.
    pub fn first_fit(
        &self,
        model: &Model,
        needs: &[Need],
        mut from: i64,
        last: i64,
        length: i64,
        effort: &mut u64,
    ) -> Option<i64> {
        let (mut agreed, mut turn) = (0, 0);
        while agreed < needs.len() {
            let (need, lane) = (&needs[turn], &self.lanes[needs[turn].capacity]);
            let mut start = match lane.limiting(need) {
                Some((profile, amount)) => first_fit(profile, amount, from, last, length.max(1), effort)?,
                None => from,
            };
            let fits_at = start;
            if !lane.uses.is_empty() && !need.closes {
                start = lane.after_changeovers(
                    &model.capacities[need.capacity],
                    need.kind,
                    start,
                    length,
                    effort,
                );
            }
            agreed = if start > fits_at {
                0
            } else if start > from {
                1
            } else {
                agreed + 1
            };
            (from, turn) = (start, if turn + 1 == needs.len() { 0 } else { turn + 1 });
            if from > last {
                return None;
            }
        }
        Some(from)
    }

    /// Lowers the latest times to the end of the gap in which the needs fit at `start`.
    pub fn end_gap(
        &self,
        model: &Model,
        needs: &[Need],
        start: i64,
        latest: &mut [i64; 2],
        effort: &mut u64,
    ) {
        for need in needs {
            let (lane, capacity) = (&self.lanes[need.capacity], &model.capacities[need.capacity]);
            *effort += 15;
            if let Some((profile, amount)) = lane.limiting(need) {
                let within = profile.since(start).iter().take_while(|(time, _)| *time <= latest[END]);
                let mut counted = within.inspect(|_| *effort += 1).enumerate();
                let end = counted.find(|&(count, &(_, left))| left < amount || count > 64 * LOOK);
                if let Some((_, &(end, _))) = end {
                    *latest = [latest[START].min(end - 1), end];
                }
            }
            let later = &lane.uses[lane.uses.partition_point(|&(_, end, _)| end <= start)..];
            for &(next, _, kind) in later.iter().filter(|_| !need.closes) {
                if next - capacity.longest_changeover >= latest[END] {
                    break;
                }
                *effort += 10;
                latest[END] = latest[END].min(next - capacity.changeover(need.kind, kind));
            }
        }
    }
}

impl Lane {
    /// The profile that must have so much left.
    fn limiting(&self, need: &Need) -> Option<(&Profile<i64>, i64)> {
        match need.closes {
            true => Some((&self.vacancy, 0)),
            false => (need.amount > 0).then_some((&self.left, need.amount)),
        }
    }

    /// Moves a start past each use that it is too near to.
    fn after_changeovers(
        &self,
        capacity: &Capacity,
        kind: usize,
        mut start: i64,
        length: i64,
        effort: &mut u64,
    ) -> i64 {
        let first = self.uses.partition_point(|&(_, end, _)| end + capacity.longest_changeover <= start);
        for &(other_start, other_end, other) in &self.uses[first..] {
            if other_start >= start + length + capacity.longest_changeover {
                break;
            }
            *effort += 20;
            if start + length + capacity.changeover(kind, other) > other_start {
                start = start.max(other_end + capacity.changeover(other, kind));
            }
        }
        start
    }
}

fn first_fit(
    profile: &Profile<i64>,
    amount: i64,
    mut start: i64,
    last: i64,
    length: i64,
    effort: &mut u64,
) -> Option<i64> {
    let (steps, mut index, mut blocked) = (profile.since(start), 0, 0);
    *effort += 15;
    while let Some(&(_, left)) = steps.get(index).filter(|(time, _)| *time < start + length) {
        index += 1;
        *effort += 2;
        if left < amount {
            blocked += 1;
            if blocked == LOOK {
                index = index.max(steps.partition_point(|(time, _)| *time <= last).saturating_sub(2 * LOOK));
            }
            start = steps.get(index).map(|(time, _)| *time).filter(|time| *time <= last)?;
        }
    }
    Some(start)
}

/// The side at which a take counts, unless it may as well come last.
fn timed_side(model: &Model, take: &Transfer) -> Option<usize> {
    take.side.filter(|_| model.stocks[take.stock].total > model.stocks[take.stock].initial)
}

/// Whether an event surely follows the ends at its time.
fn is_late(mode: &Mode, side: usize) -> bool {
    side == START && mode.shortest > 0
}
