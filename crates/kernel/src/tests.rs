//! Holds every explanation and learned clause against all solutions of small random models.

use std::collections::HashSet;
use std::mem::discriminant;

use super::*;

const HORIZON: i64 = 6;
const TIMES: usize = 4;
const BOOLEANS: usize = 4;

type Rule = Box<dyn Fn(&[i64]) -> bool>;

fn value(var: Var, values: &[i64]) -> i64 {
    if var.is_negated() { -values[var.number()] } else { values[var.number()] }
}

fn holds(literal: Literal, values: &[i64]) -> bool {
    value(literal.var, values) >= literal.bound
}

fn time(random: &mut fastrand::Rng) -> Var {
    Var::numbered(1 + random.usize(..TIMES))
}

fn boolean(random: &mut fastrand::Rng) -> Literal {
    let literal = Var::numbered(1 + TIMES + random.usize(..BOOLEANS)).at_least(1);
    if random.bool() { literal } else { !literal }
}

fn activities(random: &mut fastrand::Rng) -> Vec<Activity> {
    let activity = |number| {
        let (start, duration) = (Point::from(Var::numbered(number)), random.i64(0..4));
        let present = if random.u8(..3) == 0 { boolean(random) } else { Literal::TRUE };
        Activity {
            start,
            end: Point { offset: duration, ..start },
            duration,
            amount: random.i64(1..4),
            present,
        }
    };
    (1..=TIMES).map(activity).collect()
}

/// Doubled times put an instant between any two ticks; a task of no length is active at its own.
fn fits(tasks: &[Activity], capacity: i64, values: &[i64]) -> bool {
    let at = |point: Point| 2 * (value(point.var, values) + point.offset);
    let load = |instant| -> i64 {
        let running =
            tasks.iter().filter(|t| holds(t.present, values) && at(t.start) < instant && instant < at(t.end));
        running.map(|task| task.amount).sum()
    };
    let blips = tasks.iter().filter(|task| holds(task.present, values) && at(task.start) == at(task.end));
    (0..2 * HORIZON + 8).all(|instant| load(instant) <= capacity)
        && blips.clone().all(|blip| load(at(blip.start)) + blip.amount <= capacity)
}

fn random_model(random: &mut fastrand::Rng) -> (Kernel, Vec<Rule>) {
    let mut kernel = Kernel::new(HORIZON);
    let mut rules: Vec<Rule> = Vec::new();
    (0..TIMES).for_each(|_| _ = kernel.domains.new_var(0, HORIZON));
    (0..BOOLEANS).for_each(|_| _ = kernel.domains.new_var(0, 1));
    kernel.all_pairs = random.bool().then(|| AllPairs::new(TIMES + 1));
    for _ in 0..random.usize(..8) {
        let edge = Edge {
            from: time(random),
            to: time(random),
            weight: random.i64(-3..4),
            enabler: boolean(random),
        };
        if edge.from != edge.to {
            kernel.add_edge(edge).unwrap();
            rules.push(Box::new(move |v| {
                !holds(edge.enabler, v) || value(edge.to, v) >= value(edge.from, v) + edge.weight
            }));
        }
    }
    if random.bool() {
        let clause = [
            boolean(random),
            time(random).at_least(random.i64(1..HORIZON)),
            time(random).at_most(random.i64(0..4)),
        ];
        kernel.clauses.attach(&clause, 0, 0);
        rules.push(Box::new(move |v| clause.iter().any(|&literal| holds(literal, v))));
    }
    if random.bool() {
        let booleans = (0..BOOLEANS).map(|index| Var::numbered(1 + TIMES + index).at_least(1));
        let thresholds = [2, 4].map(|bound| Var::numbered(2).at_least(bound));
        let terms: Vec<(Literal, i64)> =
            booleans.chain(thresholds).map(|literal| (literal, random.i64(1..4))).collect();
        let limit = Point { var: Var::numbered(random.usize(..2)), offset: random.i64(1..6) };
        let vars =
            [(Var::numbered(3), random.i64(1..3)), (-Var::numbered(4), 2)][..random.usize(..3)].to_vec();
        kernel.linears.add_mixed(terms.clone(), vars.clone(), limit, &kernel.domains);
        let total =
            move |v: &[i64]| terms.iter().filter(|term| holds(term.0, v)).map(|term| term.1).sum::<i64>();
        rules.push(Box::new(move |v| {
            total(v) + vars.iter().map(|&(var, weight)| weight * value(var, v)).sum::<i64>()
                <= value(limit.var, v) + limit.offset
        }));
    }
    for _ in 0..random.usize(..8).saturating_sub(4) {
        let fact = boolean(random);
        if kernel.domains.set(fact, Cause::Given).is_ok() {
            rules.push(Box::new(move |v| holds(fact, v)));
        }
    }
    let mut tasks = activities(random);
    match random.u8(..8) {
        6 | 7 => {
            let capacity = random.i64(3..5);
            kernel.resources.is_thorough = true;
            kernel.resources.add_energetic(&tasks, capacity);
            rules.push(Box::new(move |v| fits(&tasks, capacity, v)));
        }
        3 => {
            let mut hole = |from: i64| Hole {
                from,
                to: from + random.i64(1..3),
                applies: [Literal::TRUE, boolean(random)][random.usize(..2)],
            };
            let holes = [hole(1), hole(4)];
            for task in tasks {
                kernel.resources.add_holes(Holes { task, holes: holes.into() });
                rules.extend(holes.map(|hole| {
                    let ways_out = [
                        !task.present,
                        !hole.applies,
                        task.end.at_most(hole.from),
                        task.start.at_least(hole.to),
                    ];
                    Box::new(move |v: &[i64]| ways_out.iter().any(|&literal| holds(literal, v))) as Rule
                }));
            }
        }
        4 => {
            let [from, to, miss] = [1, 2, 3].map(Var::numbered);
            let (applies, distance) = (boolean(random), random.i64(0..9));
            kernel.resources.add_stretch(Stretch {
                applies,
                from: from.into(),
                to: to.into(),
                distance,
                miss,
            });
            rules.push(Box::new(move |v| {
                !holds(applies, v) || value(to, v) + value(miss, v) >= value(from, v) + distance
            }));
        }
        0 | 2 => {
            let capacity = random.i64(3..6);
            let base = Segment { from: 2, to: 4, load: random.i64(0..3) };
            kernel.resources.add_cumulative(
                tasks.iter().map(|&task| task.into()).collect(),
                capacity,
                vec![base],
            );
            let [start, end] = [base.from, base.to].map(|offset| Point { var: Var::ZERO, offset });
            tasks.push(Activity { start, end, duration: 2, amount: base.load, present: Literal::TRUE });
            rules.push(Box::new(move |v| fits(&tasks, capacity, v)));
        }
        1 => {
            tasks.iter_mut().for_each(|task| task.amount = 1);
            kernel.resources.add_unary(&tasks);
            rules.push(Box::new(move |v| fits(&tasks, 1, v)));
        }
        _ => {}
    }
    (kernel, rules)
}

fn solutions(rules: &[Rule]) -> Vec<Vec<i64>> {
    let sizes = [[1].as_slice(), &[HORIZON + 1; TIMES], &[2; BOOLEANS]].concat();
    let decode = |mut code: i64| sizes.iter().map(|size| (code % size, code /= size).0).collect::<Vec<i64>>();
    (0..sizes.iter().product()).map(decode).filter(|values| rules.iter().all(|rule| rule(values))).collect()
}

#[test]
fn explanations_and_learned_clauses_hold_in_every_solution() {
    let (mut causes, mut learned) = (HashSet::new(), 0);
    for seed in 0..250 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut kernel, rules) = random_model(&mut random);
        let solutions = solutions(&rules);
        let mut checked = HashSet::new();
        let mut assert_valid = |clause: Vec<Literal>| {
            let satisfies = |values: &Vec<i64>| clause.iter().any(|&literal| holds(literal, values));
            assert!(
                !checked.insert(clause.clone()) || solutions.iter().all(satisfies),
                "seed {seed}: {clause:?}"
            );
        };
        let mut analysis = Analysis::default();
        for _ in 0..120 {
            let first = kernel.domains.trail.len();
            let outcome = kernel.propagate();
            for (position, change) in kernel.domains.trail.iter().enumerate().skip(first) {
                let literal = change.var.at_least(random.i64(change.old + 1..=change.new));
                let mut reasons = Vec::new();
                kernel.explain(literal, position, &mut reasons);
                assert!(
                    reasons.iter().all(|&reason| kernel.domains.holds_at_root(reason)
                        || kernel.domains.lower_before(reason.var, position) >= reason.bound),
                    "seed {seed}: {change:?} because of {reasons:?}"
                );
                assert_valid(reasons.iter().map(|&reason| !reason).chain([literal]).collect());
                causes.insert(discriminant(&change.cause));
            }
            if let Err(failure) = outcome {
                let Some(lesson) = analysis.learn(&mut kernel, failure, 0) else {
                    assert!(solutions.is_empty(), "seed {seed}");
                    break;
                };
                assert_valid(analysis.clause.clone());
                learned += 1;
                kernel.backtrack(lesson.backjump);
                assert!(kernel.domains.is_open(analysis.clause[0]));
                assert!(analysis.clause[1..].iter().all(|&literal| kernel.domains.is_false(literal)));
                continue;
            }
            let bound = time(&mut random).at_least(random.i64(1..=HORIZON));
            let choice = [boolean(&mut random), bound, !bound, !bound][random.usize(..4)];
            if random.u8(..16) == 0 {
                kernel.backtrack(random.u32(..2));
            } else if kernel.domains.is_open(choice) {
                kernel.decide(choice);
            }
        }
    }
    assert!(causes.len() == 7 && learned > 200, "{causes:?} {learned}");
}
