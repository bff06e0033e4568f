//! The resources, links and stocks that share the page's time axis.

use serde::Serialize;

use super::data::{Rough, shown};
use super::tasks::Tasks;
use crate::chart::calendar::{Band, Scene};
use crate::chart::levels::Level;
use crate::chart::load::{Load, stage_time};
use crate::model::Plan;

/// A stretch of time, and what happens in it.
#[derive(Serialize)]
pub(super) struct Stretch(Rough, Rough, String);

#[derive(Serialize)]
pub(super) struct Lane {
    name: String,
    /// Whether it is a link, whose amounts are in kbps.
    link: bool,
    capacity: Rough,
    summary: String,
    /// Each is a task, its amount, and from when to when; earliest first.
    bars: Vec<(usize, Rough, Rough, Rough)>,
    /// Each is from when to when, and the capacity.
    windows: Vec<[Rough; 3]>,
    /// From when to when it is outside its windows.
    gaps: Vec<[Rough; 2]>,
    closures: Vec<Stretch>,
    changeovers: Vec<Stretch>,
}

impl Lane {
    pub fn of(load: &Load<'_>, plan: &Plan, tasks: &Tasks) -> Self {
        let stretch =
            |Band { times: [from, to], note }: &Band| Stretch(Rough(*from), Rough(*to), shown(note));
        let (calendar, time) = (&load.calendar, |stage| Rough(stage_time(plan, stage)));
        let (gaps, closures) = calendar.closed.split_at(calendar.gaps);
        let bars = load.shares.iter().map(|share| {
            (tasks.of_task(share.task), Rough(share.amount), time(share.stages.start), time(share.stages.end))
        });
        Self {
            name: shown(&load.name),
            link: load.link.is_some(),
            capacity: Rough(load.capacity),
            summary: load.summary(),
            bars: bars.collect(),
            windows: calendar
                .windows
                .iter()
                .map(|&([from, to], capacity)| [from, to, capacity].map(Rough))
                .collect(),
            gaps: gaps.iter().map(|gap| gap.times.map(Rough)).collect(),
            closures: closures.iter().map(stretch).collect(),
            changeovers: calendar.changeovers.iter().map(stretch).collect(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Stock {
    name: String,
    summary: String,
    /// Each is a time, and the level from then on.
    steps: Vec<[Rough; 2]>,
}

impl Stock {
    pub fn all(scene: &Scene<'_>) -> Vec<Self> {
        let stock = |level: Level| Self {
            name: shown(&level.name),
            summary: level.summary(),
            steps: level.steps.iter().map(|&(time, amount)| [time, amount].map(Rough)).collect(),
        };
        Level::all(scene).into_iter().map(stock).collect()
    }
}
