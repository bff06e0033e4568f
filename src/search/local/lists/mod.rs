//! The search on activity lists, for projects whose makespan is all that counts.
//!
//! A genetic algorithm, in which each child is justified forwards and backwards.

mod breeding;
mod decoder;
mod population;
mod project;

use std::rc::Rc;
use std::sync::Arc;

use self::breeding::{Breeder, Member};
use self::population::Population;
use self::project::Project;
pub(super) use self::project::is_project;
use super::model::{Model, Place, Schedule, Score};
use crate::error::Error;
use crate::model::{Goal, Plan};
use crate::search::{Context, Technique, Turn};

/// The effort between two looks at the time limit.
const BURST: u64 = 200_000;
/// An epoch gains little until its end, so it asks for more than a search that gains step by step.
const KEENNESS: f64 = 1.5;

struct Lists<const WORDS: usize> {
    model: Rc<Model>,
    /// Made in the first turn.
    breeder: Option<Breeder<WORDS>>,
    population: Population,
    child: Member,
    /// The epochs since the last gain.
    barren_epochs: u32,
}

pub(in crate::search) fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    fn boxed<const WORDS: usize>(model: Rc<Model>) -> Option<Box<dyn Technique>> {
        let (population, child) = (Population::new(), Member::default());
        Some(Box::new(Lists::<WORDS> { model, breeder: None, population, child, barren_epochs: 0 }))
    }
    let (model, _) = (context.query.goal == Goal::Makespan).then(|| Model::of(context))??;
    match is_project(&model).then(|| project::layout(&model).last().map(|&(word, ..)| word))?? {
        0 => boxed::<1>(model),
        1..4 => boxed::<4>(model),
        _ => boxed::<{ project::MOST_WORDS }>(model),
    }
}

impl<const WORDS: usize> Technique for Lists<WORDS> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let fresh = || Some(Breeder::new(Project::new(&self.model)?, context.random.fork()));
        let Some(mut breeder) = self.breeder.take().or_else(fresh) else { return Ok(Turn::Retired) };
        let best = context.monitor.incumbent().map(|plan| Score::of(&plan, context));
        let mut best = best.filter(|best| best.cost == 0).map_or(i64::MAX, |best| best.time);
        let (began, mut polled) = (breeder.decoder.effort, breeder.decoder.effort);
        while breeder.decoder.effort - began < 1000 * work {
            self.bear(&mut breeder, context);
            if self.child.fitness < (0, best) {
                best = self.child.fitness.1;
                if self.propose(&mut breeder, context)?.is_none() {
                    return Ok(Turn::Retired);
                } else if context.is_settled() {
                    break;
                }
            }
            if !self.population.is_full() {
                self.population.add(self.child.clone());
            } else {
                breeder.decoder.effort += self.population.admit(&mut self.child);
                self.barren_epochs += u32::from(self.population.age());
            }
            if breeder.decoder.effort > polled + BURST {
                polled = breeder.decoder.effort;
                if context.should_stop() {
                    break;
                }
            }
        }
        Ok(Turn::Worked((self.breeder.insert(breeder).decoder.effort - began) / 1000))
    }

    fn appetite(&self, _: &Context<'_, '_>) -> f64 {
        KEENNESS * super::appetite(&self.model, self.barren_epochs / 2)
    }
}

impl<const WORDS: usize> Lists<WORDS> {
    /// Makes the next child: of two members, or while there are too few, by chance.
    fn bear(&mut self, breeder: &mut Breeder<WORDS>, context: &Context<'_, '_>) {
        let (model, child) = (&self.model, &mut self.child);
        if self.population.is_full() {
            let parents = [(); 2].map(|()| self.population.pick(&mut breeder.random));
            return breeder.breed(parents, child, self.population.worst());
        }
        // A project too large for its epochs to come to anything goes on from the best that is known.
        let incumbent = context.monitor.incumbent().filter(|_| self.population.members.is_empty());
        let known = incumbent.and_then(|plan| model.schedule_of(&plan, context));
        let longest = model.jobs.iter().map(|job| job.shortest + job.tail).max().unwrap_or(0) as f64;
        let (mut keys, noise) = (vec![0.0f64; model.jobs.len()], longest * breeder.random.f64());
        child.ways.resize(keys.len(), 0);
        for &index in &model.order {
            let (job, ways) = (&model.jobs[index], &breeder.project.ways[index]);
            let place = known.as_ref().map(|known| known.places[index]);
            let way = place.and_then(|place| ways.iter().position(|way| way.mode == place.mode));
            child.ways[index] = way.unwrap_or_else(|| breeder.random.usize(..ways.len())) as u16;
            let urgency =
                (job.latest[0].min(model.last_tick - job.tail - job.shortest) - model.last_tick) as f64;
            let key =
                place.map_or_else(|| urgency + noise * breeder.random.f64(), |place| place.start as f64);
            keys[index] = job.lags_in.iter().map(|&lag| keys[model.lags[lag].from.job]).fold(key, f64::max);
        }
        let mut list = model.order.clone();
        list.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        breeder.decoder.effort += 100 * list.len() as u64;
        breeder.raise(list.into_iter(), child);
    }

    /// The child as a plan. If it is none, something limits plans that the model does not know of.
    fn propose(
        &mut self,
        breeder: &mut Breeder<WORDS>,
        context: &mut Context<'_, '_>,
    ) -> Result<Option<Arc<Plan>>, Error> {
        let place = |(job, &end): (usize, &i64)| {
            let way = &breeder.project.ways[job][usize::from(self.child.ways[job])];
            Place { mode: way.mode, start: end - way.length, end }
        };
        let places = self.child.ends.iter().enumerate().map(place).collect();
        let schedule = Schedule { places, settings: vec![0; self.model.switches.len()] };
        let (plan, effort) = super::propose(&self.model, &schedule, context, 0)?;
        breeder.decoder.effort += effort;
        self.barren_epochs = 0;
        Ok(plan)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::context::with_context;

    fn random_project(random: &mut fastrand::Rng) -> String {
        let mut script =
            "resource a capacity=5; resource b capacity=3; close b from=4 to=7; stock cash initial=14"
                .to_owned();
        for job in 0..10 {
            let mut mode = |cost| {
                let (length, a, b) = (random.u8(1..6), random.u8(1..5), random.u8(1..3));
                let uses = format!("use a during=t{job} amount={a}; use b during=t{job} amount={b}");
                format!("{{ time t{job}.end - t{job}.start == {length}; {uses}; take cash amount={cost} }}")
            };
            script += &format!("\ntask t{job}; {} or {}", mode(1), mode(2));
            if let Some(earlier) = random.choice(0..job) {
                script += &format!("; time t{job}.start - t{earlier}.end >= {}", random.u8(..3));
            }
        }
        script
    }

    #[test]
    fn every_child_within_its_budgets_is_a_plan_of_its_makespan() {
        for seed in 0..10 {
            with_context(&random_project(&mut fastrand::Rng::with_seed(seed)), Goal::Makespan, |context| {
                let ((model, _), mut plans) = (Model::of(context).unwrap(), 0);
                assert!(is_project(&model));
                let mut breeder = Breeder::new(Project::new(&model).unwrap(), context.random.fork());
                let (population, child) = (Population::new(), Member::default());
                let mut lists = Lists::<1> { model, breeder: None, population, child, barren_epochs: 0 };
                for _ in 0..60 {
                    lists.bear(&mut breeder, context);
                    if let (0, makespan) = lists.child.fitness {
                        let plan = lists.propose(&mut breeder, context).unwrap();
                        assert_eq!(
                            plan.map(|plan| Score::of(&plan, context).time),
                            Some(makespan),
                            "seed {seed}"
                        );
                        plans += 1;
                    }
                    if !lists.population.is_full() {
                        lists.population.add(lists.child.clone());
                    }
                }
                assert!(plans > 10, "seed {seed}");
            });
        }
    }
}
