use fastrand::Rng;

use super::*;
use crate::Solver;
use crate::model::{Goal, Order};
use crate::search::tree::Walk;
use crate::search::{Judgement, Panel};

#[test]
fn the_knapsack_is_exact_on_few_items_and_never_too_high() {
    let (mut random, mut rounded) = (Rng::with_seed(1), 0);
    for round in 0..120 {
        let count = if round % 4 == 0 { 12 } else { random.usize(..8) };
        // Sizes that follow the weights make the most states.
        let item = |_| {
            let weight = random.i32(1..5000);
            (weight.into(), i128::from(weight + random.i32(..).rem_euclid(1 + round % 4 * 2000)))
        };
        let items: Vec<(Decimal, i128)> = (0..count).map(item).collect();
        let excess = random.i128(1..30_000);
        let weight = |set: u32| {
            let members = items.iter().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            let (weights, sizes): (Vec<Decimal>, Vec<i128>) = members.map(|(_, item)| *item).unzip();
            (sizes.iter().sum::<i128>() >= excess).then(|| weights.into_iter().sum::<Decimal>().into())
        };
        let least = (0..1 << count).filter_map(weight).min().unwrap_or(Cost::INFINITE);
        let found = least_weight(items.iter().copied(), excess, &|| false).unwrap();
        assert!(found == least || count > 8 && Cost::ZERO < found && found < least, "{items:?}, {excess}");
        rounded += usize::from(found < least);
    }
    assert!(rounded > 0);
}

/// Three tasks that compete for a resource and for two links, some under one constraint.
fn crowded(random: &mut Rng) -> String {
    let softness = |random: &mut Rng| match random.u8(..5) {
        0 => String::new(),
        weight => format!("soft {weight} "),
    };
    let mut script = format!("resource r capacity={}\n", random.u8(1..9));
    for (from, to) in [("a", "b"), ("a", "c"), ("c", "b")].into_iter().take(random.usize(1..4)) {
        script += &format!("link {from} -> {to} bandwidth={}\n", random.u8(1..9));
    }
    for task in 0..3 {
        script += &format!("task t{task} duration=[{}, inf]\n", random.u8(..7));
    }
    let demand = |random: &mut Rng, task: usize| match random.bool() {
        true => format!("use r during=t{task} amount={}", random.u8(..6)),
        false => format!("flow a -> b during=t{task} throughput={}", random.u8(..6)),
    };
    for task in [0, 1, 2, random.usize(..3), random.usize(..3)] {
        let (softness, first) = (softness(random), demand(random, task));
        script += &match random.u8(..8) {
            0 => format!("{softness}{{ {first}; {} }}\n", demand(random, (task + 1) % 3)),
            1 => format!("{softness}{{ {first}; horizon {} }}\n", random.u8(4..10)),
            _ => format!("{softness}{first}\n"),
        };
    }
    script
        + &format!(
            "{}horizon {}\n",
            if random.bool() { softness(random) } else { String::new() },
            random.u8(4..10)
        )
}

/// The orders in which each task starts before it ends.
fn orders(query: &Query<'_>) -> Vec<Order> {
    let (mut walk, mut orders) = (Walk::new(Order::as_declared(query.event_count())), Vec::new());
    loop {
        let is_forward = |span: Span| walk.order.position(span.start) < walk.order.position(span.end);
        if walk.is_first_visit() && query.problem.tasks().all(|(_, task)| is_forward(task.span)) {
            orders.push(walk.order.clone());
        }
        if !walk.take(walk.next_move()) {
            return orders;
        }
    }
}

/// The sets of the bound's soft constraints that cost less than it says, and to which none can be added.
fn cheaper_relaxations(query: &Query<'_>, bound: &BoundingConstraint) -> Vec<Vec<ConstraintId>> {
    let softs: Vec<_> = query.softs().filter(|(id, _)| bound.constraints().contains(id)).collect();
    let members = |set: u32| softs.iter().enumerate().filter(move |(index, _)| set >> index & 1 == 1);
    let is_cheaper =
        |set| members(set).map(|(_, &(_, weight))| Cost::from(weight)).sum::<Cost>() < query.cost_of(bound);
    let can_grow =
        |set: u32| (0..softs.len()).any(|index| set >> index & 1 == 0 && is_cheaper(set | 1 << index));
    let sets = (0..1 << softs.len()).filter(|&set| is_cheaper(set) && !can_grow(set));
    sets.map(|set| members(set).map(|(_, &(id, _))| id).collect()).collect()
}

/// With nothing kept but what a bound lists, the theories refuse every order under every cheaper relaxation.
#[test]
fn each_bound_holds_for_all_orders() {
    let (mut dear, mut soft, mut hard, mut all_orders) = (0, 0, 0, None);
    for seed in 0..250 {
        let script = crowded(&mut Rng::with_seed(seed));
        let mut solver = Solver::new();
        solver.load(&script).unwrap();
        let query = Query::new(solver.problem(), Goal::Cost);
        let mut panel = Panel::new(solver.fresh_theories().unwrap());
        let facts = panel.post(&query, &|| false).unwrap();
        for bound in Overbooking::new(&query, &facts).bounds(&query, &|| false) {
            for relaxed in cheaper_relaxations(&query, &bound) {
                let mut kept = vec![false; query.present.len()];
                bound.constraints().iter().for_each(|id| kept[id.index()] = !relaxed.contains(id));
                for order in all_orders.get_or_insert_with(|| orders(&query)).iter() {
                    let judgement =
                        panel.check(&query.candidate(order, &kept, &|| false), |_| false).unwrap();
                    assert!(
                        matches!(judgement, Judgement::Refused(_)),
                        "{bound:?} without {relaxed:?} in {order:?}\n{script}"
                    );
                }
            }
            match (bound.least_cost(), query.cost_of(&bound).finite()) {
                (Some(_), _) => dear += 1,
                (None, Some(_)) => soft += 1,
                (None, None) => hard += 1,
            }
        }
    }
    assert!(dear.min(soft) > 50 && hard > 10, "{dear} with a cost, {soft} soft and {hard} hard conflicts");
}

#[test]
fn work_that_just_fits_is_not_overbooked() {
    for (horizon, cost) in [("9", None), ("8.999", Some(2)), ("5.999", Some(5))] {
        // By amount, all three would fit in 5.4; but no two fit side by side.
        let script = format!(
            "resource r capacity=5; horizon {horizon}; task a duration=3; task b duration=3; task c duration=3
             soft 2 use r during=a amount=3; soft 3 use r during=b amount=3; use r during=c amount=3"
        );
        let mut solver = Solver::new();
        solver.load(&script).unwrap();
        let query = Query::new(solver.problem(), Goal::Cost);
        let facts = Panel::new(solver.fresh_theories().unwrap()).post(&query, &|| false).unwrap();
        let bounds = Overbooking::new(&query, &facts).bounds(&query, &|| false);
        assert_eq!(bounds.iter().map(|bound| query.cost_of(bound)).max(), cost.map(Cost::from), "{horizon}");
    }
}
