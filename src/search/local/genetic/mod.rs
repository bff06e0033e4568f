//! A genetic algorithm on activity lists, for the makespan of a shop whose capacities take several jobs at once. Each
//! child is justified forwards and backwards.

mod breeding;
mod decoder;
mod population;
mod project;

use self::breeding::{Breeder, Member};
use self::population::Population;
use self::project::Project;
use super::model::Schedule;
use super::shop::{FORWARD, Shop};
use super::specialists::Specialist;

struct Genetic<const WORDS: usize> {
    breeder: Breeder<WORDS>,
    population: Population,
    child: Member,
    /// The best child that keeps to the budgets and deadlines.
    best: Member,
    /// The epochs since then.
    barren_epochs: u32,
    /// Each epoch has this among its members, so that a project too large for epochs still gains.
    known: Option<Schedule>,
}

pub fn make(shop: &Shop, random: fastrand::Rng) -> Option<Box<dyn Specialist>> {
    fn boxed<const WORDS: usize>(shop: &Shop, random: fastrand::Rng) -> Option<Box<dyn Specialist>> {
        let (breeder, population) = (Breeder::new(Project::<WORDS>::new(shop)?, random), Population::new());
        let best = Member { fitness: (0, i64::MAX), ..Member::default() };
        Some(Box::new(Genetic {
            breeder,
            population,
            child: Member::default(),
            best,
            barren_epochs: 0,
            known: None,
        }))
    }
    match project::layout(&shop.model).last()?.0 {
        0 => boxed::<1>(shop, random),
        1..4 => boxed::<4>(shop, random),
        _ => boxed::<{ project::MOST_WORDS }>(shop, random),
    }
}

impl<const WORDS: usize> Specialist for Genetic<WORDS> {
    fn adopt(&mut self, _: &Shop, schedule: &Schedule) {
        self.known = Some(schedule.clone());
    }

    fn advance(&mut self, shop: &Shop) {
        if self.population.is_full() {
            let parents = [(); 2].map(|()| self.population.pick(&mut self.breeder.random));
            self.breeder.breed(parents, &mut self.child, self.population.worst());
        } else {
            self.make_founder(shop);
        }
        if self.child.fitness < self.best.fitness {
            (self.best, self.barren_epochs) = (self.child.clone(), 0);
            self.known = Some(self.best(shop));
        }
        if self.population.is_full() {
            self.breeder.decoder.effort += self.population.admit(&mut self.child);
            self.barren_epochs += u32::from(self.population.age());
        } else {
            self.population.add(self.child.clone());
        }
    }

    fn effort(&self) -> u64 {
        self.breeder.decoder.effort
    }

    /// An epoch gains little until its end, so it asks for more than a search that gains step by step.
    fn appetite(&self, shop: &Shop, _: f64) -> f64 {
        1.5 * super::appetite(&shop.model, self.barren_epochs / 2)
    }

    fn makespan(&self) -> i64 {
        self.best.fitness.1
    }

    fn best(&self, shop: &Shop) -> Schedule {
        let ways =
            self.breeder.project.ways.iter().zip(&self.best.ways).map(|(ways, &way)| &ways[usize::from(way)]);
        shop.schedule(ways.zip(&self.best.ends).map(|(way, end)| (way.mode, end - way.length)))
    }
}

impl<const WORDS: usize> Genetic<WORDS> {
    /// Makes a child from the known schedule, or else from the jobs' urgencies and chance.
    fn make_founder(&mut self, shop: &Shop) {
        let (model, breeder, known) = (
            &shop.model,
            &mut self.breeder,
            self.known.as_ref().filter(|_| self.population.members.is_empty()),
        );
        let dues = || model.jobs.iter().filter(|job| job.counts).map(|job| job.due);
        let (first, last) = (dues().min().unwrap_or(0), dues().max().unwrap_or(0));
        let (mut keys, noise) = (
            vec![0.0f64; shop.len()],
            (last - first).min(model.least_makespan) as f64 * breeder.random.f64(),
        );
        self.child.ways.resize(keys.len(), 0);
        for &job in &model.order {
            let (ways, place) = (&breeder.project.ways[job], known.map(|known| known.places[job]));
            let way = place.and_then(|place| ways.iter().position(|way| way.mode == place.mode));
            self.child.ways[job] = way.unwrap_or_else(|| breeder.random.usize(..ways.len())) as u16;
            let key = place.map_or_else(
                || (model.jobs[job].due - first) as f64 + noise * breeder.random.f64(),
                |place| place.start as f64,
            );
            keys[job] = shop.before[FORWARD][job].iter().map(|&(other, _)| keys[other]).fold(key, f64::max);
        }
        let mut list = model.order.clone();
        list.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        breeder.decoder.effort += 100 * list.len() as u64;
        breeder.raise(list.into_iter(), &mut self.child);
    }
}
