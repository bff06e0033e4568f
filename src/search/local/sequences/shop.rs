//! The model of a shop, laid out for tight loops.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::Model;
use super::super::model::{Aim, END, Mode, Place, START, Schedule};

/// No job, or no machine.
pub const NONE: usize = usize::MAX;
/// With more kinds than this, a machine's changeovers stay in the model's table.
const MOST_TABLED_KINDS: usize = 512;

/// One mode of a job, at its least duration.
#[derive(Clone, Copy)]
pub struct Way {
    pub mode: usize,
    pub present: bool,
    pub machine: usize,
    pub amount: i64,
    /// By its place among the machine's kinds.
    pub kind: usize,
    pub duration: i64,
    pub release: i64,
    pub latest_start: i64,
    pub cost: i64,
}

/// A lag, seen from one of its jobs. The sides are of the earlier and of the later job.
#[derive(Clone, Copy)]
pub struct Link {
    pub other: usize,
    pub sides: [usize; 2],
    pub least: i64,
}

#[derive(Default)]
pub struct Machine {
    kinds: Vec<usize>,
    table: Vec<i64>,
    /// Whether a changeover can reach past the job in between.
    pub looks_back: bool,
}

pub struct Shop {
    pub model: Rc<Model>,
    /// By job; none is empty.
    pub ways: Vec<Vec<Way>>,
    pub before: Vec<Vec<Link>>,
    pub after: Vec<Vec<Link>>,
    pub machines: Vec<Machine>,
    /// By switch. The shared ones stay as they are.
    pub settings: Vec<usize>,
    /// What those cost.
    pub shared_cost: i64,
}

/// Whether each job holds at most one machine, and being earlier never costs more.
pub fn is_shop(model: &Model) -> bool {
    !model.capacities.is_empty()
        && model.capacities.iter().all(|capacity| capacity.is_machine && !capacity.has_closures)
        && model.limits.is_empty()
        && model.stocks.is_empty()
        && !matches!(model.aim, Aim::Latest(_))
        && model.jobs.iter().all(|job| job.counts && job.prices.iter().all(|price| price.is_deadline()))
        && model
            .jobs
            .iter()
            .flat_map(|job| &job.modes)
            .all(|mode| mode.needs.len() <= 1 && mode.bookings.is_empty())
}

impl Shop {
    /// `None` if the model has another shape.
    pub fn of(model: &Rc<Model>, incumbent: Option<&Schedule>) -> Option<Self> {
        is_shop(model).then_some(())?;
        let safest = || model.switches.iter().map(|switch| switch.safest()).collect();
        let settings: Vec<usize> = incumbent.map_or_else(safest, |schedule| schedule.settings.clone());
        let (before, after) = (vec![Vec::new(); model.jobs.len()], vec![Vec::new(); model.jobs.len()]);
        let machines = model.capacities.iter().map(|_| Machine::default()).collect();
        let shared = model.switches.iter().zip(&settings).filter(|(switch, _)| switch.owner.is_none());
        let shared_cost = shared.map(|(switch, &value)| switch.costs[value]).sum();
        let mut shop =
            Self { shared_cost, model: model.clone(), ways: Vec::new(), before, after, machines, settings };
        for lag in model.lags.iter().filter(|lag| lag.guard.holds(&shop.settings)) {
            let (from, to, sides) = (lag.from.job, lag.to.job, [lag.from.side, lag.to.side]);
            (model.jobs[from].rank < model.jobs[to].rank).then_some(())?;
            shop.before[to].push(Link { other: from, sides, least: lag.least });
            shop.after[from].push(Link { other: to, sides, least: lag.least });
        }
        let mut kinds = FxHashMap::default();
        for job in &model.jobs {
            let open = job
                .modes
                .iter()
                .enumerate()
                .filter(|(_, mode)| mode.is_open(&model.switches, &shop.settings));
            let ways: Vec<Way> =
                open.map(|(index, mode)| way(model, index, mode, &mut shop.machines, &mut kinds)).collect();
            shop.ways.push(Some(ways).filter(|ways| !ways.is_empty())?);
        }
        for (machine, capacity) in shop.machines.iter_mut().zip(&model.capacities) {
            if capacity.longest_changeover > 0 && machine.kinds.len() <= MOST_TABLED_KINDS {
                let row = |&from: &usize| machine.kinds.iter().map(move |&to| capacity.changeover(from, to));
                machine.table = machine.kinds.iter().flat_map(row).collect();
            }
        }
        Some(shop)
    }

    pub fn len(&self) -> usize {
        self.ways.len()
    }

    /// From a kind of the same machine.
    #[inline]
    pub fn changeover(&self, from: usize, to: &Way) -> i64 {
        let (Machine { kinds, table, .. }, capacity) =
            (&self.machines[to.machine], &self.model.capacities[to.machine]);
        match table.get(from * kinds.len() + to.kind) {
            Some(&time) => time,
            None if capacity.longest_changeover == 0 => 0,
            None => capacity.changeover(kinds[from], kinds[to.kind]),
        }
    }

    /// The first start that a way's window and the lags allow, given the way and start of each earlier job.
    #[inline]
    pub fn ready<'a>(&self, job: usize, way: &Way, place: impl Fn(usize) -> (&'a Way, i64)) -> i64 {
        self.before[job].iter().fold(way.release, |ready, link| {
            let (earlier, start) = place(link.other);
            let lead = if link.sides[0] == END { earlier.duration } else { 0 }
                - if link.sides[1] == END { way.duration } else { 0 };
            if earlier.present { ready.max(start + lead + link.least) } else { ready }
        })
    }

    /// What a job costs with this way and start, and by how much it overruns its window.
    #[inline]
    pub fn charges(&self, job: usize, way: &Way, start: i64) -> (i64, i64) {
        if !way.present {
            return (way.cost, 0);
        }
        let [from, to] = [start, start + way.duration].map(|time| time.min(self.model.last_tick));
        // Overruns stop where their sum could overflow.
        (way.cost + self.model.jobs[job].price(from, to), (start - way.latest_start).clamp(0, 1 << 38))
    }

    /// The first start from `start` on at which a way keeps clear of its machine's dips.
    #[inline]
    pub fn opening(&self, way: &Way, mut start: i64) -> i64 {
        let dips = &self.model.capacities[way.machine].dips;
        for &(from, to, left) in &dips[dips.partition_point(|(_, to, _)| *to <= start)..] {
            if start + way.duration <= from {
                break;
            } else if left < way.amount {
                start = to.min(self.model.last_tick + 1).max(start);
            }
        }
        start
    }

    /// A time by which to sort jobs for a first schedule: a way's deadline, or else its release.
    pub fn urgency(&self, way: &Way) -> i64 {
        if way.latest_start + way.duration < self.model.last_tick { way.latest_start } else { way.release }
    }

    /// The place among a job's ways of the one that a schedule takes, or else the first.
    pub fn way_in(&self, schedule: &Schedule, job: usize) -> usize {
        self.ways[job].iter().position(|way| way.mode == schedule.places[job].mode).unwrap_or(0)
    }

    pub fn schedule(&self, places: impl Iterator<Item = (Way, i64)>) -> Schedule {
        let places = places.map(|(way, start)| Place { mode: way.mode, start, end: start + way.duration });
        Schedule { places: places.collect(), settings: self.settings.clone() }
    }
}

fn way(
    model: &Model,
    index: usize,
    mode: &Mode,
    machines: &mut [Machine],
    kinds: &mut FxHashMap<(usize, usize), usize>,
) -> Way {
    let (present, duration) = (mode.present, if mode.present { mode.shortest } else { 0 });
    let release = mode.earliest[START].max(mode.earliest[END] - duration);
    let latest_start = mode.latest[START].min(mode.latest[END] - duration);
    let mut way = Way {
        mode: index,
        present,
        machine: NONE,
        amount: 0,
        kind: 0,
        duration,
        release,
        latest_start,
        cost: mode.cost,
    };
    if let Some(need) = mode.needs.first().filter(|_| present) {
        let machine = &mut machines[need.capacity];
        machine.looks_back |= duration < model.capacities[need.capacity].longest_changeover;
        (way.machine, way.amount) = (need.capacity, need.amount);
        way.kind = *kinds.entry((need.capacity, need.kind)).or_insert_with(|| {
            machine.kinds.push(need.kind);
            machine.kinds.len() - 1
        });
    }
    way
}
