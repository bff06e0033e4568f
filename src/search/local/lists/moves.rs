//! Changes to a genome. Each leaves the list as it is up to a given position.

use super::genome::{Gene, Genome};
use super::layout::Layout;
use crate::search::local::model::{Aim, Model, Place, START};

/// The chance of each kind of move that applies, other than a plain shift in the list.
const OF_A_KIND: f64 = 0.16;

/// Where a unit goes in a move on the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Goes {
    First,
    Nowhere,
    Last,
}

/// Makes moves, and takes the last one back.
pub struct Mover {
    pub random: fastrand::Rng,
    /// By unit.
    goes: Vec<Goes>,
    /// What the move has replaced: the list from its position on, and other entries by their places.
    list: Vec<usize>,
    jobs: Vec<(usize, usize)>,
    genes: Vec<(usize, Gene)>,
    setting: Option<(usize, usize)>,
}

/// What a move is made on.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub model: &'a Model,
    pub layout: &'a Layout,
    /// By job, as the genome has them.
    pub places: &'a [Place],
    pub position: usize,
}

impl Mover {
    pub fn new(layout: &Layout, random: fastrand::Rng) -> Self {
        let (list, jobs, genes, setting) = Default::default();
        Self { random, goes: vec![Goes::Nowhere; layout.units.len()], list, jobs, genes, setting }
    }

    pub fn undo(&mut self, genome: &mut Genome, position: usize) {
        genome.list[position..][..self.list.len()].copy_from_slice(&self.list);
        self.jobs.iter().for_each(|&(place, job)| genome.jobs[place] = job);
        self.genes.iter().rev().for_each(|&(job, gene)| genome.genes[job] = gene);
        self.setting.into_iter().for_each(|(switch, value)| genome.settings[switch] = value);
    }

    fn chance(&mut self, share: f64) -> bool {
        self.random.f64() < share
    }

    /// From 1 to `most`, so that each order of magnitude is as likely.
    fn distance(&mut self, most: f64) -> f64 {
        (most + 1.0).powf(self.random.f64()).min(most)
    }

    /// Makes a move. Returns the position from which the list is as it was.
    pub fn shake(&mut self, genome: &mut Genome, site: Site<'_>) -> usize {
        let Site { model, layout, places, position } = site;
        self.list.clear();
        self.jobs.clear();
        self.genes.clear();
        self.setting = None;
        let unit = &layout.units[genome.list[position]];
        let index = layout.jobs[self.random.usize(unit.jobs.clone())];
        let (job, gene) = (&model.jobs[index], genome.genes[index]);
        let is_goal = matches!(model.aim, Aim::Latest(point) if point.job == index);
        let may_wait = is_goal || job.is_hub || job.wishes_to_wait;
        let shared = if position == 0 && self.random.bool() { &layout.switches } else { &unit.switches };

        if let Some(&switch) =
            self.random.choice(shared).filter(|_| unit.is_fixed || position == 0 || self.chance(OF_A_KIND))
        {
            let values = model.switches[switch].costs.len();
            self.setting = Some((switch, genome.settings[switch]));
            genome.settings[switch] =
                (genome.settings[switch] + self.random.usize(1..values.max(2))) % values;
            return if unit.switches.contains(&switch) { position + 1 } else { genome.list.len() };
        } else if job.modes.len() > 1 && self.chance(OF_A_KIND) {
            let other = (places[index].mode + self.random.usize(1..job.modes.len())) % job.modes.len();
            let mode = Some(other).filter(|_| gene.mode.is_none() || self.random.bool());
            self.set(genome, index, Gene { mode, ..gene });
        } else if (may_wait || gene.release.is_some())
            && self.chance(if job.is_hub { 0.9 } else { OF_A_KIND })
        {
            let reach = if is_goal || job.is_hub {
                (job.latest[START] - job.earliest[START]) as f64
            } else {
                3.0 * model.usual_length
            };
            let shift = self.distance(reach) as i64 * if self.random.bool() { 1 } else { -1 };
            let release = Some((places[index].start + shift).min(job.latest[START]))
                .filter(|_| gene.release.is_none() || is_goal || self.random.bool());
            self.set(genome, index, Gene { release, ..gene });
        } else if unit.jobs.len() > 1 && self.chance(OF_A_KIND / 6.0 * (unit.jobs.len() as f64).sqrt()) {
            let [from, to] = [(); 2].map(|()| self.random.usize(unit.jobs.clone()));
            let passed = &mut genome.jobs[from.min(to)..=from.max(to)];
            let own = &model.jobs[passed[from.saturating_sub(to)]];
            let mut lags =
                if from < to { &own.lags_out } else { &own.lags_in }.iter().map(|&lag| &model.lags[lag]);
            // No job goes before one that it has to start after.
            if lags.any(|lag| {
                model.between_starts(lag) > 0
                    && passed.contains(&lag.from.job)
                    && passed.contains(&lag.to.job)
            }) {
                return position + 1;
            }
            self.jobs.extend((from.min(to)..).zip(passed.iter().copied()));
            passed.rotate_left(if from < to { 1 } else { from - to });
        } else if position + 1 < genome.list.len() {
            self.reorder(genome, site);
        }
        position + self.list.len().max(1)
    }

    fn set(&mut self, genome: &mut Genome, job: usize, gene: Gene) {
        self.genes.push((job, std::mem::replace(&mut genome.genes[job], gene)));
    }

    /// How far on one of the next units is that holds what this one does. Passing any other changes no time.
    fn rival(
        &mut self,
        genome: &Genome,
        Site { model, layout, places, position }: Site<'_>,
    ) -> Option<usize> {
        let needs = |unit: usize| {
            layout.jobs[layout.units[unit].jobs.clone()]
                .iter()
                .flat_map(|&job| &model.jobs[job].modes[places[job].mode].needs)
        };
        let count = needs(genome.list[position]).count();
        let capacity = needs(genome.list[position]).nth(self.random.usize(..count.max(1)))?.capacity;
        let later = genome.list[position..].iter().enumerate().skip(1).take(8 * model.capacities.len());
        let mut rivals = later.filter(|&(_, &unit)| needs(unit).any(|need| need.capacity == capacity));
        rivals.nth(self.distance(4.0) as usize - 1).map(|(distance, _)| distance)
    }

    /// Puts off the unit at the position, fetches a later one to it, or both. Each may take its whole order along, or
    /// its neighbours in the list, and takes what must stay on its far side.
    fn reorder(&mut self, genome: &mut Genome, site: Site<'_>) {
        let Site { layout, position, .. } = site;
        let (is_whole, is_swap, puts_off) =
            (self.random.bool(), self.chance(2.0 * OF_A_KIND), self.random.bool());
        let component = |unit: usize| layout.units[unit].component.filter(|_| is_whole);
        let rival = (!is_whole && self.random.bool()).then(|| self.rival(genome, site)).flatten();
        let mut last = position
            + rival.unwrap_or_else(|| self.distance((genome.list.len() - 1 - position) as f64) as usize);
        while genome
            .list
            .get(last + 1)
            .is_some_and(|&next| component(next).is_some() && component(next) == component(genome.list[last]))
        {
            last += 1;
        }
        self.list.extend(&genome.list[position..=last]);
        let (list, count) = (std::mem::take(&mut self.list), last + 1 - position);
        for goes in
            [Goes::Last, Goes::First].into_iter().filter(|&goes| is_swap || puts_off == (goes == Goes::Last))
        {
            let nth = |step: usize| list[if goes == Goes::Last { step } else { count - 1 - step }];
            let (block, frees_modes) = (
                if self.chance(OF_A_KIND) { self.distance(count as f64 / 2.0) as usize } else { 1 },
                self.random.bool(),
            );
            for (step, unit) in (0..count).map(|step| (step, nth(step))) {
                let ties =
                    if goes == Goes::Last { &layout.units[unit].before } else { &layout.units[unit].after };
                let is_chosen = step < block.max(1)
                    || component(unit).is_some()
                        && (0..block.max(1)).any(|own| component(nth(own)) == component(unit));
                // A unit that would have to go both ways stays after those that it follows.
                if self.goes[unit] == Goes::Nowhere && is_chosen
                    || ties.iter().any(|&other| self.goes[other] == goes)
                {
                    self.goes[unit] = goes;
                    for &job in &layout.jobs[layout.units[unit].jobs.clone()] {
                        let Gene { mode, release } = genome.genes[job];
                        if release.is_some() || mode.is_some() && frees_modes {
                            self.set(
                                genome,
                                job,
                                Gene { mode: mode.filter(|_| !frees_modes), release: None },
                            );
                        }
                    }
                }
            }
        }
        let sorted = [Goes::First, Goes::Nowhere, Goes::Last].into_iter().flat_map(|goes| {
            let all = &self.goes;
            list.iter().filter(move |&&unit| all[unit] == goes)
        });
        genome.list[position..].iter_mut().zip(sorted).for_each(|(place, &unit)| *place = unit);
        list.iter().for_each(|&unit| self.goes[unit] = Goes::Nowhere);
        self.list = list;
    }
}
