//! The language's definitions, written down as plainly as possible.

use gcdo::Plan;
use gcdo::theories::Route;

use super::model::{Atom, Distance, Flow, Model, Number};
use super::{Finding, ensure};

pub fn positions(order: &[usize]) -> Vec<usize> {
    (0..order.len()).map(|event| order.iter().position(|&other| other == event).unwrap()).collect()
}

impl Model {
    pub fn is_active(&self, task: usize, position: &[usize], stage: usize) -> bool {
        position[self.tasks[task].start] <= stage && stage < position[self.tasks[task].end]
    }

    /// Whether the order keeps all but the times and the flows.
    pub fn order_keeps(&self, atoms: &[&Atom], position: &[usize]) -> bool {
        let ends_first = |a: usize, b: usize| position[self.tasks[a].end] <= position[self.tasks[b].start];
        let load = |wanted: usize, stage: usize| -> Number {
            let amounts = atoms.iter().map(|atom| match **atom {
                Atom::Use { resource, task, amount }
                    if resource == wanted && self.is_active(task, position, stage) =>
                {
                    amount
                }
                _ => 0,
            });
            amounts.sum()
        };
        let fits = |resource| (0..self.events).all(|stage| load(resource, stage) <= self.resources[resource]);
        atoms.iter().all(|atom| match **atom {
            Atom::Prec(ref pairs) => pairs.iter().any(|&(a, b)| position[a] < position[b]),
            Atom::Between([a, b, c]) => (position[a] < position[b]) == (position[b] < position[c]),
            Atom::Apart(a, b) => ends_first(a, b) || ends_first(b, a),
            _ => true,
        }) && (0..self.resources.len()).all(fits)
    }

    /// Whether these links are within the flow's limits.
    pub fn suits(&self, flow: &Flow, path: &[usize]) -> bool {
        let delay: Number = path.iter().map(|&link| self.links[link].delay).sum();
        let loss: Number = path.iter().map(|&link| self.links[link].loss).sum();
        flow.delay.is_none_or(|limit| delay <= limit) && flow.loss.is_none_or(|limit| loss <= limit)
    }

    /// Holds a plan of the solver's against the definitions.
    pub fn check_plan(&self, plan: &Plan) -> Finding {
        let order: Vec<usize> = plan.order.events().iter().map(|event| event.index()).collect();
        let times: Vec<Number> = plan.times.iter().map(|time| time.billionths()).collect();
        ensure!(order.len() == self.events && times.len() == self.events, "the plan has other events");
        let relaxed: Vec<usize> = plan.relaxed.iter().map(|id| id.index()).collect();
        let softs = self.softs();
        ensure!(relaxed.is_sorted_by(|a, b| a < b), "{relaxed:?} is not a sorted set");
        ensure!(relaxed.iter().all(|id| softs.contains(id)), "{relaxed:?} are not all soft and live");
        ensure!(self.weight_of(&relaxed) == plan.cost.billionths(), "{relaxed:?} do not cost {}", plan.cost);
        let along = [0].into_iter().chain(order.iter().map(|&event| times[event]));
        ensure!(along.is_sorted(), "the times {:?} decrease along {order:?}", plan.times);
        let (atoms, position) = (self.atoms_without(&relaxed), positions(&order));
        ensure!(
            self.order_keeps(&atoms, &position),
            "the order {order:?} needs more than {relaxed:?} relaxed"
        );
        ensure!(times_keep(&atoms, &times), "the times {:?} need more than {relaxed:?} relaxed", plan.times);
        let routes = Route::all(plan);
        (0..self.events).try_for_each(|stage| self.check_routes(&routes, &relaxed, &position, stage))
    }

    fn check_routes(&self, routes: &[Route], relaxed: &[usize], position: &[usize], stage: usize) -> Finding {
        let covers =
            |r: &&Route| (position[r.span.start.index()]..position[r.span.end.index()]).contains(&stage);
        let mut routes: Vec<&Route> = routes.iter().filter(covers).collect();
        let mut spare: Vec<Number> = self.links.iter().map(|link| link.bandwidth).collect();
        for (id, rule) in
            self.rules.iter().enumerate().filter(|(id, rule)| rule.live && !relaxed.contains(id))
        {
            let flows = flows(&rule.atoms).enumerate();
            for (part, flow) in flows.filter(|(_, flow)| self.is_active(flow.task, position, stage)) {
                let own = routes.iter().position(|r| r.flow.index() == id && r.part.unwrap_or(0) == part);
                let route =
                    routes.remove(own.ok_or_else(|| format!("flow {id} has no route in stage {stage}"))?);
                let nodes: Vec<usize> =
                    route.path.iter().map(|name| name[1..].parse::<usize>().unwrap() ^ self.salt).collect();
                let link = |hop: &[usize]| self.links.iter().position(|link| [link.from, link.to] == hop);
                let path: Vec<usize> =
                    nodes.windows(2).map(link).collect::<Option<_>>().ok_or("no such link")?;
                let joins = nodes.first() == Some(&flow.from) && nodes.last() == Some(&flow.to);
                let loop_free = (0..nodes.len()).all(|hop| !nodes[..hop].contains(&nodes[hop]));
                ensure!(joins && loop_free && self.suits(flow, &path), "{nodes:?} does not suit flow {id}");
                path.iter().for_each(|&link| spare[link] -= flow.throughput);
            }
        }
        ensure!(routes.is_empty(), "stage {stage} has routes of no active flow: {routes:?}");
        ensure!(spare.iter().all(|&left| left >= 0), "stage {stage} overloads a link");
        Ok(())
    }
}

pub fn flows<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> impl Iterator<Item = &'a Flow> {
    atoms.into_iter().filter_map(|atom| if let Atom::Flow(flow) = atom { Some(flow) } else { None })
}

pub fn times_keep(atoms: &[&Atom], times: &[Number]) -> bool {
    let holds = |&Distance { to, since, low, high }: &Distance| {
        let distance = times[to] - since.map_or(0, |since| times[since]);
        low.is_none_or(|low| low <= distance) && high.is_none_or(|high| distance <= high)
    };
    atoms.iter().all(|atom| match atom {
        Atom::Time(distances) => distances.iter().any(holds),
        Atom::Horizon(limit) => times.iter().all(|time| time <= limit),
        _ => true,
    })
}
