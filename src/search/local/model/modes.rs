//! The ways to do a job: one for each setting of the switches that bear on it.

use super::{Booking, Condition, END, Guard, Measure, Need, START, Transfer};

/// Switches that would multiply a job's modes beyond this, and beyond a few for each value of the
/// largest, keep their safest value.
const MOST_MODES: usize = 128;

/// A switch of the compiled problem, with what it bears on.
#[derive(Clone, Debug, Default)]
pub struct Switch {
    /// By value. Those of a switch with an owner are in the costs of its modes too.
    pub costs: Vec<i64>,
    /// The value that gives a soft constraint up.
    pub relaxed: Option<usize>,
    /// The job whose mode sets it.
    pub owner: Option<usize>,
    /// No guard of the model names such a one, and it costs nothing.
    pub is_implied: bool,
    /// The jobs whose modes or lags depend on it.
    pub jobs: Vec<usize>,
    /// The limits that it guards.
    pub limits: Vec<usize>,
}

impl Switch {
    pub fn cheapest(&self) -> usize {
        (0..self.costs.len()).min_by_key(|&value| self.costs[value]).unwrap_or(0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mode {
    /// Whether the job exists. If not, only the settings and the cost mean anything.
    pub present: bool,
    /// The (switch, value) pairs that it stands for: it sets its job's own, and needs the shared ones.
    pub settings: Vec<(usize, usize)>,
    /// Of its job's own switches.
    pub cost: i64,
    pub shortest: i64,
    pub longest: i64,
    /// By side. They agree with the durations.
    pub earliest: [i64; 2],
    pub latest: [i64; 2],
    /// At most one for each capacity.
    pub needs: Vec<Need>,
    pub bookings: Vec<Booking>,
    pub takes: Vec<Transfer>,
}

/// What a constraint in force does to a job.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    Within(Measure, i64, i64),
    Need(Need),
    Booking(Booking),
    Take(Transfer),
}

impl Mode {
    pub(super) fn unlimited(last_tick: i64) -> Self {
        Self { present: true, longest: last_tick, latest: [last_tick; 2], ..Self::default() }
    }

    /// Whether the shared switches allow it. `settings` are by switch.
    #[inline]
    pub fn is_open(&self, switches: &[Switch], settings: &[usize]) -> bool {
        self.settings
            .iter()
            .all(|&(switch, value)| settings[switch] == value || switches[switch].owner.is_some())
    }

    pub(super) fn apply(&mut self, effect: Effect) {
        match effect {
            Effect::Within(measure, low, high) => {
                let (least, most) = match measure {
                    Measure::Start => (&mut self.earliest[START], &mut self.latest[START]),
                    Measure::End => (&mut self.earliest[END], &mut self.latest[END]),
                    Measure::Length => (&mut self.shortest, &mut self.longest),
                };
                (*least, *most) = (low.max(*least), high.min(*most));
            }
            Effect::Need(need) => match self.needs.iter_mut().find(|other| other.capacity == need.capacity) {
                Some(other) => other.join(need),
                None => push_tightly(&mut self.needs, need),
            },
            Effect::Booking(booking) => push_tightly(&mut self.bookings, booking),
            Effect::Take(take) => self.takes.push(take),
        }
    }

    pub(super) fn tighten(&mut self) -> bool {
        let Self { earliest, latest, shortest, longest, .. } = self;
        tighten(earliest, latest, shortest, longest)
    }

    pub fn meets(&self, condition: &Condition) -> bool {
        self.settings.iter().any(|&(switch, value)| switch == condition.switch && condition.admits(value))
    }
}

/// Makes a window and its durations agree. Returns whether any times are left.
#[inline]
pub fn tighten(
    earliest: &mut [i64; 2],
    latest: &mut [i64; 2],
    shortest: &mut i64,
    longest: &mut i64,
) -> bool {
    if *shortest > *longest || earliest[START] > latest[START] || earliest[END] > latest[END] {
        return false;
    }
    *earliest =
        [earliest[START].max(earliest[END] - *longest), earliest[END].max(earliest[START] + *shortest)];
    *latest = [latest[START].min(latest[END] - *shortest), latest[END].min(latest[START] + *longest)];
    *shortest = (earliest[END] - latest[START]).max(*shortest);
    *longest = (latest[END] - earliest[START]).min(*longest);
    earliest[START] <= latest[START] && earliest[END] <= latest[END]
}

/// Most such lists have one item, and there are very many of them.
pub(super) fn push_tightly<T>(list: &mut Vec<T>, item: T) {
    list.reserve_exact(usize::from(list.is_empty()));
    list.push(item);
}

/// The switches that bear on a job: first those of its presence, and the soft ones last.
pub(super) fn bearing(presence: &Guard, effects: &[(Guard, Effect)], switches: &[Switch]) -> Vec<usize> {
    let conditions = presence.0.iter().chain(effects.iter().flat_map(|(guard, _)| &guard.0));
    let mut bearing: Vec<usize> = conditions.map(|condition| condition.switch).collect();
    let is_later = |switch: usize| presence.0.iter().all(|condition| condition.switch != switch);
    bearing.sort_by_key(|&switch| (is_later(switch), switches[switch].relaxed.is_some(), switch));
    bearing.dedup();
    bearing
}

/// Splits the mode that has the unguarded effects on one switch after another.
pub(super) fn multiply(
    base: Mode,
    presence: &Guard,
    effects: &[(Guard, Effect)],
    switches: &[Switch],
) -> Vec<Mode> {
    let bearing = bearing(presence, effects, switches);
    let most = bearing.iter().map(|&switch| 4 * switches[switch].costs.len()).fold(MOST_MODES, usize::max);
    // An effect is due at the last of its switches, and there for one value or for any.
    let steps: rustc_hash::FxHashMap<usize, usize> = bearing.iter().copied().zip(0..).collect();
    let mut due = rustc_hash::FxHashMap::<_, Vec<_>>::default();
    for entry in effects {
        let last = entry.0.0.iter().max_by_key(|condition| steps[&condition.switch]);
        due.entry(last.map(|last| (last.switch, last.taken.then_some(last.value)))).or_default().push(entry);
    }
    let mut modes = vec![base];
    for &switch in &bearing {
        let Switch { costs, owner, .. } = &switches[switch];
        let on_presence = || presence.0.iter().filter(|condition| condition.switch == switch);
        let (decides_presence, safest) = (on_presence().count() > 0, switches[switch].relaxed.unwrap_or(0));
        let has_room = modes.iter().filter(|mode| mode.present).count() * costs.len() <= most;
        for mode in std::mem::take(&mut modes) {
            let values = match (mode.present, owner) {
                (false, None) => {
                    modes.push(mode);
                    continue;
                }
                (false, Some(_)) => switches[switch].cheapest()..switches[switch].cheapest() + 1,
                _ if has_room || decides_presence => 0..costs.len(),
                _ => safest..safest + 1,
            };
            modes.extend(values.filter_map(|value| {
                let mut mode = mode.clone();
                mode.settings.push((switch, value));
                mode.cost += owner.map_or(0, |_| costs[value]);
                mode.present &= on_presence().all(|condition| condition.admits(value));
                let effects = [Some(value), None].into_iter().filter_map(|key| due.get(&Some((switch, key))));
                for (guard, effect) in effects.flatten() {
                    if guard.0.iter().all(|condition| mode.meets(condition)) {
                        mode.apply(*effect);
                    }
                }
                let is_possible = !mode.present || decides_presence || mode.tighten();
                is_possible.then_some(mode)
            }));
        }
    }
    modes.retain_mut(|mode| !mode.present || mode.tighten());
    for mode in modes.iter_mut().filter(|mode| !mode.present) {
        *mode = Mode { settings: std::mem::take(&mut mode.settings), cost: mode.cost, ..Mode::default() };
    }
    modes.sort_by_key(|mode| mode.cost);
    modes
}
