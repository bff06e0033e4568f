//! Small networks that change at whole times, and their optimum by trying every start and every path.
//!
//! Every task lasts, and times are whole, so a plan needs to hold only in each slot of length 1.

use std::fmt::{self, Display};
use std::ops::Range;

use super::Case;

pub const HORIZON: u32 = 7;

#[derive(Clone)]
struct Window {
    hop: (u32, u32),
    slots: Range<u32>,
    bandwidth: u32,
    delay: u32,
}

#[derive(Clone)]
struct Flow {
    ends: (u32, u32),
    task: usize,
    throughput: u32,
    delay: Option<u32>,
    fixed: bool,
}

#[derive(Clone)]
enum Need {
    Flow(Flow),
    /// Both ways, at fixed times or else during the task.
    Close((u32, u32), Option<Range<u32>>, usize),
}

#[derive(Clone)]
pub struct Network {
    windows: Vec<Window>,
    /// The starts that each task may take, and its duration.
    tasks: Vec<(Range<u32>, u32)>,
    /// With its weight, if it is soft.
    needs: Vec<(Option<u32>, Need)>,
}

type Path = Vec<(u32, u32)>;

impl Network {
    /// Its windows and closures change only at `moments`, which are sorted.
    pub fn random(
        random: &mut fastrand::Rng,
        nodes: u32,
        moments: &[u32],
        tasks: usize,
        needs: usize,
    ) -> Self {
        let sides: Vec<u32> = [&[0], moments, &[HORIZON]].concat();
        let mut windows = Vec::new();
        for hop in (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let pieces = if random.u8(..3) == 0 { &[0, HORIZON][..] } else { &sides };
            let down = random.usize(..pieces.len() + 1);
            for (_, piece) in
                pieces.windows(2).enumerate().filter(|(index, _)| *index != down || pieces.len() == 2)
            {
                let (bandwidth, delay) = (random.u32(2..6), random.u32(1..3));
                windows.push(Window { hop, slots: piece[0]..piece[1], bandwidth, delay });
            }
        }
        let task = |_| {
            let duration = random.u32(1..5);
            let first = random.u32(..=HORIZON - duration);
            (first..(first + random.u32(1..4)).min(HORIZON - duration + 1), duration)
        };
        let tasks: Vec<_> = (0..tasks).map(task).collect();
        let need = |_| {
            let (task, weight) =
                (random.usize(..tasks.len()), (random.u8(..6) > 0).then(|| random.u32(1..6)));
            let ends = if random.u8(..3) > 0 { (0, 1) } else { windows[random.usize(..windows.len())].hop };
            if random.u8(..4) == 0 && windows.iter().any(|window| window.hop == ends) {
                let first = random.usize(..sides.len() - 1);
                let times = sides[first]..sides[random.usize(first + 1..sides.len())];
                return (weight, Need::Close(ends, random.bool().then_some(times), task));
            }
            let (throughput, delay) = (random.u32(..5), random.bool().then(|| random.u32(2..5)));
            (weight, Need::Flow(Flow { ends, task, throughput, delay, fixed: random.bool() }))
        };
        Self { needs: (0..needs).map(need).collect(), windows, tasks }
    }

    /// The least cost; `None` if there is no plan.
    pub fn optimum(&self) -> Option<u32> {
        let cost = |kept: &u32| {
            let relaxed = self.needs.iter().enumerate().filter(|(index, _)| kept >> index & 1 == 0);
            relaxed.map(|(_, (weight, _))| *weight).sum::<Option<u32>>()
        };
        let mut sets: Vec<u32> = (0..1 << self.needs.len()).filter(|kept| cost(kept).is_some()).collect();
        sets.sort_by_key(cost);
        cost(&sets.into_iter().find(|&kept| self.can_start(kept, &mut Vec::new()))?)
    }

    fn can_start(&self, kept: u32, times: &mut Vec<Range<u32>>) -> bool {
        if let Some((starts, duration)) = self.tasks.get(times.len()) {
            return starts.clone().any(|start| {
                times.push(start..start + duration);
                (self.can_start(kept, times), times.pop()).0
            });
        }
        let (mut windows, mut flows) = (Vec::new(), Vec::new());
        for window in &self.windows {
            windows.extend(window.slots.clone().map(|slot| Window { slots: slot..slot + 1, ..*window }));
        }
        for (_, (_, need)) in self.needs.iter().enumerate().filter(|(index, _)| kept >> index & 1 == 1) {
            match need {
                Need::Flow(flow) => flows.push((flow, times[flow.task].clone())),
                &Need::Close((a, b), ref fixed, task) => {
                    let closed = fixed.as_ref().unwrap_or(&times[task]);
                    windows
                        .retain(|w| !(closed.contains(&w.slots.start) && [(a, b), (b, a)].contains(&w.hop)));
                }
            }
        }
        let (fixed, free): (Vec<_>, Vec<_>) = flows.into_iter().partition(|(flow, _)| flow.fixed);
        route(&fixed, &windows, &|left| {
            (0..HORIZON).all(|slot| {
                let active = free.iter().filter(|(_, slots)| slots.contains(&slot));
                route(&active.map(|(flow, _)| (*flow, slot..slot + 1)).collect::<Vec<_>>(), left, &|_| true)
            })
        })
    }
}

/// Whether each flow has one path for its slots, such that `then` accepts the bandwidth that is left.
fn route(flows: &[(&Flow, Range<u32>)], windows: &[Window], then: &dyn Fn(&[Window]) -> bool) -> bool {
    let Some(((flow, slots), others)) = flows.split_first() else { return then(windows) };
    let (mut partial, first): (Vec<Path>, _) = (vec![Vec::new()], slots.start);
    while let Some(path) = partial.pop() {
        let node = path.last().map_or(flow.ends.0, |hop| hop.1);
        if node != flow.ends.1 {
            let exits = windows.iter().filter(|w| w.slots.start == first && w.hop.0 == node);
            let onward =
                exits.filter(|w| w.bandwidth >= flow.throughput && path.iter().all(|hop| hop.0 != w.hop.1));
            partial.extend(onward.map(|window| [&path[..], &[window.hop]].concat()));
            continue;
        }
        let mut left = windows.to_vec();
        let mut take = |slot: u32| {
            let mut delay = 0;
            for &hop in &path {
                let window = left.iter_mut().find(|w| w.hop == hop && w.slots.start == slot)?;
                window.bandwidth = window.bandwidth.checked_sub(flow.throughput)?;
                delay += window.delay;
            }
            flow.delay.is_none_or(|limit| delay <= limit).then_some(())
        };
        if slots.clone().all(|slot| take(slot).is_some()) && route(others, &left, then) {
            return true;
        }
    }
    false
}

impl Network {
    /// The script. On `events`, the tasks share that many events, and have no more than a least duration.
    pub fn script(&self, events: Option<usize>) -> String {
        let times = |slots: &Range<u32>| {
            let from = if slots.start > 0 { format!(" from={}", slots.start) } else { String::new() };
            if slots.end < HORIZON { format!("{from} to={}", slots.end) } else { from }
        };
        let mut lines: Vec<String> =
            (0..events.unwrap_or(0)).map(|event| format!("event e{event}")).collect();
        for Window { hop: (a, b), slots, bandwidth, delay } in &self.windows {
            lines.push(format!("link n{a} -> n{b} bandwidth={bandwidth} delay={delay}{}", times(slots)));
        }
        let spans = (1..).flat_map(|end| (0..end).map(move |start| (start, end)));
        for (task, ((starts, duration), (start, end))) in self.tasks.iter().zip(spans).enumerate() {
            let (first, last) = (starts.start, starts.end - 1);
            lines.push(match events {
                Some(_) => format!("task t{task} start=e{start} end=e{end} duration=[{}, inf]", duration - 1),
                None => format!("task t{task} duration={duration}; time t{task}.start in [{first}, {last}]"),
            });
        }
        for (weight, need) in &self.needs {
            let soft = weight.map_or(String::new(), |weight| format!("soft {weight} "));
            lines.push(match need {
                Need::Close((a, b), Some(slots), _) => format!("{soft}close n{a} <-> n{b}{}", times(slots)),
                Need::Close((a, b), None, task) => format!("{soft}close n{a} <-> n{b} during=t{task}"),
                Need::Flow(Flow { ends: (a, b), task, throughput, delay, fixed }) => {
                    let delay = delay.map_or("inf".to_owned(), |delay| delay.to_string());
                    let route = if *fixed { " route=fixed" } else { "" };
                    format!(
                        "{soft}flow n{a} -> n{b} during=t{task} throughput={throughput} delay={delay}{route}"
                    )
                }
            });
        }
        lines.join("\n")
    }
}

impl Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.script(None))
    }
}

impl Case for Network {
    fn size(&self) -> usize {
        self.needs.len()
    }

    fn without(&self, part: usize) -> Option<Self> {
        let mut smaller = self.clone();
        smaller.needs.remove(part);
        Some(smaller)
    }
}
