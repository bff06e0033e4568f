//! What the placed jobs leave of the capacities and stocks.
//!
//! A machine keeps its uses in a sorted list, and any other capacity the amount that is left over time. There a job
//! of no length holds its share for a tick, which keeps it clear of ties in the order.

use gcdo_algorithms::profile::Profile;

use super::model::{Capacity, END, Mode, Model, Need, Place, START, Transfer};

const EVER: i64 = i64::MAX;
/// A search for room gets past so many obstacles at either end of a window, so it takes bounded time.
pub const THOROUGH: usize = 400;

#[derive(Clone, Copy, Debug)]
struct Use {
    start: i64,
    end: i64,
    kind: u32,
    job: u32,
}

#[derive(Clone, Debug)]
struct Lane {
    /// On a machine, it shows only the dips and the closures.
    left: Profile<i64>,
    /// Below 0 while a capacity that is no machine is in use. Kept only if some job closes it.
    vacancy: Profile<i64>,
    uses: Vec<Use>,
}

#[derive(Clone, Debug)]
pub struct Room {
    lanes: Vec<Lane>,
    /// By stock, in half ticks: in the first half come the ends, and in the second the starts.
    levels: Vec<Profile<i64>>,
}

/// What room is sought for.
#[derive(Clone, Copy)]
pub struct Request {
    /// The search gives up beyond this start.
    pub last: i64,
    pub length: i64,
    /// The job lasts until then, if that is longer.
    pub until: i64,
    /// After so many obstacles, it skips to the last so many before `busy_until`.
    pub patience: usize,
    pub busy_until: i64,
}

impl Request {
    #[inline]
    pub fn end(&self, start: i64) -> i64 {
        self.until.max(start + self.length)
    }
}

impl Room {
    pub fn new(model: &Model) -> Self {
        let lane = |capacity: &Capacity| {
            let mut left = Profile::new(i64::MIN, capacity.limit);
            capacity.dips.iter().for_each(|dip| left.add(dip.from, dip.to, dip.left - capacity.limit));
            Lane { left, vacancy: Profile::new(i64::MIN, 0), uses: Vec::new() }
        };
        let levels = model.stocks.iter().map(|stock| Profile::new(i64::MIN, stock.initial)).collect();
        Self { lanes: model.capacities.iter().map(lane).collect(), levels }
    }

    /// Takes what a present job holds, with `sign` 1, or gives it back, with -1.
    pub fn hold(&mut self, model: &Model, index: usize, place: Place, sign: i64) {
        let (job, Place { start, end, .. }) = (&model.jobs[index], place);
        let mode = &job.modes[place.mode];
        for need in &mode.needs {
            let (lane, capacity) = (&mut self.lanes[need.capacity], &model.capacities[need.capacity]);
            if need.closes {
                lane.left.add(start, end.max(start + 1), -sign * capacity.limit);
            } else if capacity.is_machine {
                lane.list(Use { start, end, kind: need.kind as u32, job: index as u32 }, sign);
            } else {
                lane.left.add(start, end.max(start + 1), -sign * need.amount);
                if capacity.has_closures {
                    lane.vacancy.add(start, end.max(start + 1), -sign * need.amount);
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

    /// The jobs that follow each other on a machine although their times do not say so.
    pub fn ties(&self) -> Vec<(usize, usize)> {
        let pairs = self.lanes.iter().flat_map(|lane| lane.uses.array_windows());
        pairs
            .filter(|[first, next]| first.start == next.end)
            .map(|[first, next]| (first.job as usize, next.job as usize))
            .collect()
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
    #[inline]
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

    /// The first start from `from` on at which the needs fit.
    #[inline]
    pub fn first_fit(
        &self,
        model: &Model,
        needs: &[Need],
        mut from: i64,
        request: &Request,
        effort: &mut u64,
    ) -> Option<i64> {
        let (mut agreed, mut turn, mut patience) = (0, 0, request.patience as isize);
        while agreed < needs.len() && from <= request.last {
            let (need, lane) = (&needs[turn], &self.lanes[needs[turn].capacity]);
            let capacity = &model.capacities[need.capacity];
            let (mut start, mut is_sure) = (from, true);
            if capacity.is_machine {
                start = lane.clear_of_uses(capacity, need, start, request, &mut patience, effort);
            }
            if let Some((profile, amount)) = lane.limiting(capacity, need) {
                let open = first_fit(
                    profile,
                    amount,
                    start,
                    request,
                    (!capacity.is_machine).then_some(&mut patience),
                    effort,
                )?;
                (is_sure, start) = (open == start || !capacity.is_machine, open);
            }
            agreed = if start == from { agreed + 1 } else { usize::from(is_sure) };
            (from, turn) = (start, if turn + 1 == needs.len() { 0 } else { turn + 1 });
        }
        (from <= request.last).then_some(from)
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
            if let Some((profile, amount)) = lane.limiting(capacity, need) {
                let within = profile.since(start).iter().take_while(|(time, _)| *time <= latest[END]);
                let mut counted = within.inspect(|_| *effort += 1).enumerate();
                if let Some((_, &(end, _))) =
                    counted.find(|&(count, &(_, left))| left < amount || count > 64 * THOROUGH)
                {
                    *latest = [latest[START].min(end - 1), end];
                }
            }
            for next in &lane.uses[lane.uses.partition_point(|other| other.end <= start)..] {
                if next.start - capacity.changeovers.longest > latest[END] {
                    break;
                }
                *effort += 5;
                let pause =
                    if need.closes { 0 } else { capacity.changeovers.time(need.kind, next.kind as usize) };
                *latest = [latest[START].min(next.end - 1), latest[END].min(next.start - pause)];
            }
        }
    }
}

impl Lane {
    /// The profile that must have so much left.
    #[inline]
    fn limiting(&self, capacity: &Capacity, need: &Need) -> Option<(&Profile<i64>, i64)> {
        let is_level = capacity.is_machine
            && capacity.dips.is_empty()
            && !capacity.has_closures
            && need.amount <= capacity.limit;
        match need.closes {
            true => (!capacity.is_machine).then_some((&self.vacancy, 0)),
            false => (need.amount > 0 && !is_level).then_some((&self.left, need.amount)),
        }
    }

    /// Adds a use or removes it. Most are near the end.
    #[inline]
    fn list(&mut self, own: Use, sign: i64) {
        let is_earlier = |other: &Use| (other.start, other.end) <= (own.start, own.end);
        let after = if self.uses.last().is_none_or(is_earlier) {
            self.uses.len()
        } else {
            self.uses.partition_point(is_earlier)
        };
        if sign > 0 {
            self.uses.insert(after, own);
        } else if let Some(place) = self.uses[..after].iter().rposition(|other| other.job == own.job) {
            self.uses.remove(place);
        }
    }

    /// Moves a start past each use that it is too near to.
    #[inline]
    fn clear_of_uses(
        &self,
        capacity: &Capacity,
        need: &Need,
        mut start: i64,
        request: &Request,
        patience: &mut isize,
        effort: &mut u64,
    ) -> i64 {
        let (uses, changeovers) = (&self.uses[..], &capacity.changeovers);
        let longest = if need.closes { 0 } else { changeovers.longest };
        let pause = |from: usize, to: usize| if longest == 0 { 0 } else { changeovers.time(from, to) };
        let first_near = |start: i64| {
            let is_past = |other: &Use| other.end + longest <= start;
            let recent = uses.iter().rev().take(4).position(is_past);
            recent.map_or_else(|| uses.partition_point(is_past), |count| uses.len() - count)
        };
        // The first use that the job fits before. If it has to move on, it may have to follow that one too.
        let (mut index, mut ahead_of) = (first_near(start), None);
        *effort += 20;
        while let Some(other) = uses
            .get(index)
            .filter(|other| other.start < request.end(start) + longest && start <= request.last)
        {
            (index, *effort) = (index + 1, *effort + 6);
            if other.end > start && request.end(start) + pause(need.kind, other.kind as usize) <= other.start
            {
                ahead_of.get_or_insert(index - 1);
                continue;
            }
            let free = other.end + pause(other.kind as usize, need.kind);
            if free > start {
                (start, index, *patience) = (free, ahead_of.take().unwrap_or(index), *patience - 1);
                if *patience == 0 {
                    let skipped = uses
                        .partition_point(|other| other.start <= request.busy_until)
                        .saturating_sub(request.patience);
                    start = start.max(uses[skipped].start);
                    index = first_near(start);
                }
            }
        }
        start
    }
}

#[inline]
fn first_fit(
    profile: &Profile<i64>,
    amount: i64,
    mut start: i64,
    request: &Request,
    mut patience: Option<&mut isize>,
    effort: &mut u64,
) -> Option<i64> {
    let (steps, mut index) = (profile.since(start), 0);
    *effort += 25;
    while let Some(&(_, left)) =
        steps.get(index).filter(|(time, _)| *time < request.end(start).max(start + 1))
    {
        index += 1;
        *effort += 4;
        if left < amount {
            if let Some(patience) = &mut patience {
                **patience -= 1;
                if **patience == 0 {
                    index = index.max(
                        steps
                            .partition_point(|(time, _)| *time <= request.busy_until)
                            .saturating_sub(3 * request.patience),
                    );
                }
            }
            start = steps.get(index).map(|(time, _)| *time).filter(|time| *time <= request.last)?;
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
