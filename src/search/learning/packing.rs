//! The least makespan at which tasks can be shared out among capacities, if only the sums of their work count.
//!
//! Linear bounds let a task straddle two machines, and clauses would have to try every way to share equal tasks
//! out. A search that remembers the rooms which have failed tries each only once.

use gcdo_algorithms::grouping::groups;
use rustc_hash::FxHashSet;

/// The search is recursive, and its memory grows with the capacities.
const MOST_TASKS: usize = 300;
const MOST_BINS: usize = 64;

/// It has room for `limit * (makespan - idle) - taken`.
pub struct Bin {
    pub limit: i64,
    pub idle: i64,
    pub taken: i64,
    /// What a unit of its room is worth. Any prices that are not negative will do, and good ones prune.
    pub price: i64,
}

/// What one alternative needs, as (bin, work).
pub type Needs = Vec<(usize, i64)>;

pub struct Packing {
    bins: Vec<Bin>,
    /// The alternatives of each task, the cheapest first.
    tasks: Vec<Vec<Needs>>,
    /// By task: what it and those after it are worth at the least.
    rest: Vec<i128>,
    /// The bins that all tasks treat alike.
    classes: Vec<Vec<usize>>,
}

/// The rooms for which the tasks from some place on were found not to fit, and the steps that are left.
struct Search<'a> {
    failed: FxHashSet<(usize, Vec<i64>)>,
    steps: &'a mut u64,
    stop: &'a dyn Fn() -> bool,
}

impl Packing {
    /// `None` if it is too large to be worth trying.
    pub fn new(bins: Vec<Bin>, mut tasks: Vec<Vec<Needs>>) -> Option<Self> {
        tasks.retain(|task| !task.is_empty() && task.iter().all(|needs| !needs.is_empty()));
        if tasks.is_empty() || tasks.len() > MOST_TASKS || bins.len() > MOST_BINS {
            return None;
        }
        let worth = |needs: &Needs| -> i128 {
            needs.iter().map(|&(bin, work)| i128::from(bins[bin].price) * i128::from(work)).sum()
        };
        tasks.iter_mut().for_each(|task| task.sort_by_key(worth));
        tasks.sort_by_key(|task| std::cmp::Reverse(worth(&task[0])));
        let mut rest = vec![0; tasks.len() + 1];
        (0..tasks.len()).rev().for_each(|task| rest[task] = rest[task + 1] + worth(&tasks[task][0]));
        let mut classes = Vec::new();
        let is_simple = tasks.iter().flatten().all(|needs| needs.len() == 1);
        for bin in (0..bins.len()).filter(|_| is_simple) {
            let work = |task: &Vec<Needs>| {
                task.iter().flatten().filter(|need| need.0 == bin).map(|need| need.1).min()
            };
            classes.push((tasks.iter().map(work).collect::<Vec<_>>(), bin));
        }
        Some(Self { bins, tasks, rest, classes: groups(classes).filter(|class| class.len() > 1).collect() })
    }

    /// Raises a lower bound on the makespan, at most to `high`. With it comes whether more steps might raise it more.
    pub fn raise(
        &self,
        mut low: i64,
        mut high: i64,
        steps: &mut u64,
        stop: &dyn Fn() -> bool,
    ) -> (i64, bool) {
        let (mut search, mut stride) = (Search { failed: FxHashSet::default(), steps, stop }, 1);
        while low < high {
            // Near the bound, where failing is quick.
            let makespan = low + (stride - 1).min((high - low) / 2);
            let room = |bin: &Bin| bin.limit * (makespan - bin.idle) - bin.taken;
            match self.fits(0, &mut self.bins.iter().map(room).collect::<Vec<_>>(), &mut search) {
                Some(true) => high = makespan,
                Some(false) => (low, stride) = (makespan + 1, 2 * stride),
                None => return (low, true),
            }
        }
        (low, false)
    }

    /// Whether the tasks from `first` on fit these rooms; `None` if the steps run out.
    fn fits(&self, first: usize, rooms: &mut [i64], search: &mut Search<'_>) -> Option<bool> {
        let worth =
            self.bins.iter().zip(&*rooms).map(|(bin, room)| i128::from(bin.price) * i128::from(*room));
        if rooms.iter().any(|room| *room < 0) || worth.sum::<i128>() < self.rest[first] {
            return Some(false);
        }
        let Some(task) = self.tasks.get(first) else { return Some(true) };
        *search.steps = search.steps.checked_sub(1).filter(|left| left % 4096 > 0 || !(search.stop)())?;
        let mut state = (first, rooms.to_vec());
        for class in &self.classes {
            let mut sorted: Vec<i64> = class.iter().map(|&bin| rooms[bin]).collect();
            sorted.sort_unstable();
            class.iter().zip(sorted).for_each(|(&bin, room)| state.1[bin] = room);
        }
        if search.failed.contains(&state) {
            return Some(false);
        }
        for needs in task {
            needs.iter().for_each(|&(bin, work)| rooms[bin] -= work);
            let fits = self.fits(first + 1, rooms, search);
            needs.iter().for_each(|&(bin, work)| rooms[bin] += work);
            if fits != Some(false) {
                return fits;
            }
        }
        search.failed.insert(state);
        Some(false)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn naive_makespan(bins: &[Bin], tasks: &[Vec<Needs>], chosen: &mut Needs) -> i64 {
        let Some((task, rest)) = tasks.split_first() else {
            let work =
                |bin: usize| chosen.iter().filter(|need| need.0 == bin).map(|need| need.1).sum::<i64>();
            let end = |(index, bin): (usize, &Bin)| {
                bin.idle + num_integer::div_ceil(bin.taken + work(index), bin.limit)
            };
            return bins.iter().enumerate().map(end).max().unwrap();
        };
        let with = |needs: &Needs| naive_makespan(bins, rest, &mut [&chosen[..], needs].concat());
        task.iter().map(with).min().unwrap()
    }

    #[test]
    fn it_finds_the_makespan_of_the_best_assignment_and_never_more() {
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..600 {
            let bin = |_| Bin {
                limit: random.i64(1..3),
                idle: random.i64(0..4),
                taken: random.i64(0..6),
                price: random.i64(0..5),
            };
            let bins: Vec<Bin> = (0..3).map(bin).collect();
            let task = |_| {
                let work = random.i64(1..12);
                let needs = |bin| match round % 3 {
                    0 => vec![(bin, work)],
                    1 => vec![(bin, if bin == 2 { random.i64(1..12) } else { work })],
                    _ => vec![(bin, work), (random.usize(..3), random.i64(1..5))],
                };
                (0..3).map(needs).collect()
            };
            let tasks: Vec<Vec<Needs>> = (0..6).map(task).collect();
            let least = naive_makespan(&bins, &tasks, &mut Vec::new());
            let packing = Packing::new(bins, tasks).unwrap();
            assert_eq!(packing.raise(0, 200, &mut 100_000, &|| false), (least, false));
            assert!(packing.raise(0, 200, &mut random.u64(..30), &|| false).0 <= least);
        }
    }
}
