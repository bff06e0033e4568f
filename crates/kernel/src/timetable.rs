//! Time-tabling on a cumulative resource, explained as in Schutt, Feydy, Stuckey and Wallace,
//! *Explaining the cumulative propagator* (2011).
//!
//! A task surely runs from its latest start to its earliest end. Where those parts leave no room
//! for another task, that one moves past them or is absent.

use super::{Activity, Domains, Literal, Propagated};

/// A stretch of time over which the same tasks surely run.
#[derive(Clone, Copy)]
pub struct Segment {
    pub from: i64,
    pub to: i64,
    pub load: i64,
}

/// A share of a task's load. Several may lie on the same two times.
#[derive(Clone, Copy)]
pub struct Layer {
    pub task: Activity,
    /// What the layers on its times come to at least, while it is present.
    pub need: i64,
}

impl From<Activity> for Layer {
    fn from(task: Activity) -> Self {
        Self { task, need: task.amount }
    }
}

pub struct Timetable {
    /// Largest need first, which keeps explanations short.
    tasks: Vec<Activity>,
    needs: Vec<i64>,
    capacity: i64,
    /// Load that is always there, in order. Only what meets the tasks' sure parts is looked at.
    base: Vec<Segment>,
    /// By task: its sure part, which is empty unless it is present.
    parts: Vec<(i64, i64)>,
    steps: Vec<(i64, i64)>,
    profile: Vec<Segment>,
    reasons: Vec<Literal>,
}

impl Timetable {
    pub fn new(mut layers: Vec<Layer>, capacity: i64, base: Vec<Segment>) -> Self {
        layers.sort_by_key(|layer| std::cmp::Reverse(layer.need));
        let (tasks, needs) = layers.iter().map(|layer| (layer.task, layer.need)).unzip();
        let (parts, steps, profile, reasons) = Default::default();
        Self { tasks, needs, capacity, base, parts, steps, profile, reasons }
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        self.build_profile(domains);
        domains.effort += (4 * self.tasks.len() + 6 * self.steps.len()) as u64;
        let Some(&peak) = self.profile.iter().max_by_key(|segment| segment.load) else { return Ok(()) };
        if peak.load > self.capacity {
            let middle = peak.from + (peak.to - peak.from) / 2;
            self.blame(middle, middle + 1, self.capacity, None);
            return domains.set_because(Literal::FALSE, &self.reasons);
        }
        for index in 0..self.tasks.len() {
            let task = self.tasks[index];
            if self.needs[index] + peak.load <= self.capacity {
                break;
            } else if domains.is_true(task.present) {
                if domains.earliest(task.start) < domains.latest(task.start) || task.start.var != task.end.var
                {
                    self.delay(index, domains)?;
                    self.advance(index, domains)?;
                }
            } else if !domains.is_false(task.present) {
                self.exclude(index, domains)?;
            }
        }
        Ok(())
    }

    /// Keeps only the segments that are too full for the largest task.
    fn build_profile(&mut self, domains: &Domains) {
        self.parts.clear();
        self.steps.clear();
        self.profile.clear();
        for task in &self.tasks {
            let (from, to) = (domains.latest(task.start), domains.earliest(task.end));
            let is_sure = from < to && domains.is_true(task.present);
            self.parts.push(if is_sure { (from, to) } else { (i64::MAX, i64::MIN) });
            if is_sure {
                self.steps.extend([(from, task.amount), (to, -task.amount)]);
            }
        }
        let times = || self.steps.iter().map(|(time, _)| *time).filter(|_| !self.base.is_empty());
        if let Some((first, last)) = times().min().zip(times().max()) {
            let later = &self.base[self.base.partition_point(|segment| segment.to <= first)..];
            let met = later.iter().take_while(|segment| segment.from < last);
            self.steps
                .extend(met.flat_map(|segment| [(segment.from, segment.load), (segment.to, -segment.load)]));
        }
        self.steps.sort_unstable_by_key(|(time, _)| *time);
        let (mut load, harmless) = (0, self.capacity - self.needs[0]);
        for pair in self.steps.windows(2) {
            load += pair[0].1;
            if pair[0].0 < pair[1].0 && load > harmless {
                self.profile.push(Segment { from: pair[0].0, to: pair[1].0, load });
            }
        }
    }

    fn blocks(&self, segment: Segment, index: usize, amount: i64) -> bool {
        let (from, to) = self.parts[index];
        segment.load + amount > self.capacity && !(from <= segment.from && segment.to <= to)
    }

    /// Starts the reasons with tasks that surely run from `from` to `to` and need more than `room`.
    fn blame(&mut self, from: i64, to: i64, mut room: i64, except: Option<usize>) {
        self.reasons.clear();
        let base = self.base.get(self.base.partition_point(|segment| segment.to < to));
        room -= base.filter(|segment| segment.from <= from).map_or(0, |segment| segment.load);
        for (index, (task, part)) in self.tasks.iter().zip(&self.parts).enumerate() {
            if room < 0 {
                break;
            }
            if part.0 <= from && to <= part.1 && Some(index) != except {
                self.reasons.extend([task.present, task.start.at_most(from), task.end.at_least(to)]);
                room -= task.amount;
            }
        }
    }

    fn delay(&mut self, index: usize, domains: &mut Domains) -> Propagated {
        let task = self.tasks[index];
        let first = self.profile.partition_point(|segment| segment.to <= domains.earliest(task.start));
        for position in first..self.profile.len() {
            let (segment, end) = (self.profile[position], domains.earliest(task.end));
            if end <= segment.from {
                break;
            } else if self.blocks(segment, index, self.needs[index]) {
                let instant = end.min(segment.to) - 1;
                self.blame(instant, segment.to, self.capacity - self.needs[index], Some(index));
                self.reasons.extend([task.present, task.end.at_least(instant + 1)]);
                domains.set_because(task.start.at_least(segment.to), &self.reasons)?;
            }
        }
        Ok(())
    }

    fn advance(&mut self, index: usize, domains: &mut Domains) -> Propagated {
        let task = self.tasks[index];
        let last = self.profile.partition_point(|segment| segment.from < domains.latest(task.end));
        for position in (0..last).rev() {
            let (segment, start) = (self.profile[position], domains.latest(task.start));
            if start >= segment.to {
                break;
            } else if self.blocks(segment, index, self.needs[index]) {
                let instant = start.max(segment.from);
                self.blame(segment.from, instant + 1, self.capacity - self.needs[index], Some(index));
                self.reasons.extend([task.present, task.start.at_most(instant)]);
                domains.set_because(task.end.at_most(segment.from), &self.reasons)?;
            }
        }
        Ok(())
    }

    /// An undecided task is absent if it must meet a full segment.
    fn exclude(&mut self, index: usize, domains: &mut Domains) -> Propagated {
        let task = self.tasks[index];
        let (start, end) = (domains.latest(task.start), domains.earliest(task.end));
        let later = &self.profile[self.profile.partition_point(|segment| segment.to <= start)..];
        let met = later
            .iter()
            .take_while(|segment| segment.from < end)
            .find(|&&segment| self.blocks(segment, index, task.amount));
        let Some(&segment) = met else { return Ok(()) };
        let from = start.max(segment.from).min(end - 1);
        let to = from.max(start) + 1;
        self.blame(from, to, self.capacity - task.amount, Some(index));
        self.reasons.extend([task.start.at_most(to - 1), task.end.at_least(from + 1)]);
        domains.set_because(!task.present, &self.reasons)
    }
}
