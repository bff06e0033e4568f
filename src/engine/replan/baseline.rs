//! An earlier plan by names, so that it outlasts changes of its problem.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{ConstraintId, Decimal, Plan, Problem};
use crate::theories::Route;

/// The nodes of a route.
pub(crate) type Nodes = Vec<Arc<str>>;

/// What a plan decided. Whatever a later problem lacks is ignored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Baseline {
    pub times: Vec<(String, Decimal)>,
    pub relaxed: Vec<String>,
    /// Each choice with its option.
    pub choices: Vec<(String, String)>,
    pub chosen: Vec<(String, usize)>,
    /// Each with its constraint, and its number among that one's flows if there are several.
    pub routes: Vec<(String, Option<usize>, Nodes)>,
}

/// A baseline in the ids of a problem.
pub(super) struct Reading<'a> {
    /// By event.
    pub times: Vec<Option<Decimal>>,
    /// By constraint and piece; `None` where that rests on a decision that the baseline did not have to make.
    pub in_force: Vec<Option<bool>>,
    /// By a user's constraint.
    pub routes: FxHashMap<ConstraintId, Vec<(Option<usize>, &'a Nodes)>>,
}

impl Baseline {
    pub fn of(plan: &Plan, problem: &Problem) -> Self {
        let name = |id: ConstraintId| problem.constraint(id).name().to_owned();
        let options = problem.choices().zip(&plan.choices);
        Self {
            times: plan.events().map(|event| (problem.event_name(event).into(), plan.time(event))).collect(),
            relaxed: plan.relaxed.iter().copied().map(name).collect(),
            choices: options
                .map(|((_, choice), &option)| (choice.name.clone(), choice.options[option].clone()))
                .collect(),
            chosen: plan.chosen.iter().map(|&(id, alternative)| (name(id), alternative)).collect(),
            routes: Route::all(plan)
                .into_iter()
                .map(|route| (name(route.flow), route.part, route.path))
                .collect(),
        }
    }

    pub(super) fn makespan(&self) -> Decimal {
        let events =
            self.times.iter().filter(|(name, time)| !name.starts_with('@') || *name != format!("@{time}"));
        events.map(|(_, time)| *time).max().unwrap_or_default()
    }

    pub(super) fn read(&self, problem: &Problem) -> Reading<'_> {
        let names = problem.constraint_names();
        let find = |name: &str| names.find(name).flatten();
        let mut times = vec![None; problem.events().len()];
        for (event, time) in
            self.times.iter().filter_map(|(name, time)| Some((problem.find_event(name)?, *time)))
        {
            times[event.index()] = Some(time);
        }
        let mut kept: Vec<bool> = problem.all_constraints().map(|(id, _)| problem.is_live(id)).collect();
        self.relaxed.iter().filter_map(|name| find(name)).for_each(|id| kept[id.index()] = false);
        let mut options = vec![None; problem.choices().len()];
        for (id, option) in
            self.choices.iter().filter_map(|(name, option)| Some((problem.find_choice(name)?, option)))
        {
            // An option that is gone is none of those that are left.
            let place = problem.choice(id).options.iter().position(|known| known == option);
            options[id.index()] = Some(place.unwrap_or(usize::MAX));
        }
        let mut chosen: Vec<_> =
            self.chosen.iter().filter_map(|(name, taken)| Some((find(name)?, *taken))).collect();
        chosen.sort_unstable();
        let taken: Vec<usize> = options.iter().map(|option| option.unwrap_or_default()).collect();
        let in_force = problem.in_force(kept, &taken, &chosen);
        let is_known = |id: ConstraintId| {
            let (whole, written) = (problem.whole(id), problem.constraint(problem.whole(id)));
            let applies =
                in_force[whole.index()] && written.conditions().iter().all(|pick| pick.holds(&taken));
            let is_chosen = chosen.binary_search_by_key(&whole, |(id, _)| *id).is_ok();
            written.conditions().iter().all(|pick| options[pick.choice.index()].is_some())
                && (written.bodies().count() == 1 || is_chosen || !applies)
        };
        let mut routes = FxHashMap::<_, Vec<_>>::default();
        for (id, part, path) in
            self.routes.iter().filter_map(|(name, part, path)| Some((find(name)?, *part, path)))
        {
            routes.entry(id).or_default().push((part, path));
        }
        let in_force = problem.all_constraints().map(|(id, _)| is_known(id).then_some(in_force[id.index()]));
        Reading { times, in_force: in_force.collect(), routes }
    }
}
