//! Orders of several steps on two machines, and their optimum by enumeration.

use std::fmt::Write;

use super::bounds;

const HORIZON: i64 = 11;

struct Step {
    /// By machine; `None` where it cannot be done.
    lengths: [Option<i64>; 2],
    /// The least time from the end of the step before, or else from its start.
    wait: i64,
    is_from_start: bool,
    /// What it costs to ignore the step before; `None` if it cannot be.
    haste: Option<i64>,
}

struct Order {
    /// What it costs to leave out; `None` if it cannot be.
    weight: Option<i64>,
    /// The first step should start no sooner than `wish`, and the last end by `due`. Each has its rate.
    wish: (i64, i64),
    due: (i64, i64),
    steps: Vec<Step>,
}

fn random_order(random: &mut fastrand::Rng) -> Order {
    let step = |random: &mut fastrand::Rng| {
        let (mut lengths, is_from_start) = ([0; 2].map(|_| Some(random.i64(1..4))), random.u8(..5) == 0);
        lengths.get_mut(random.usize(..3)).map(Option::take);
        let haste = (random.u8(..8) == 0).then(|| random.i64(1..4));
        Step { lengths, wait: random.i64(-2..3).max(0), is_from_start, haste }
    };
    Order {
        weight: random.bool().then(|| random.i64(5..25)),
        wish: (random.i64(0..4), random.i64(1..4)),
        due: (random.i64(2..7), random.i64(1..4)),
        steps: (0..random.usize(2..4)).map(|_| step(random)).collect(),
    }
}

/// The first machine is closed for two ticks from `pause`.
fn script(orders: &[Order], pause: i64) -> String {
    let mut text =
        format!("horizon {HORIZON}; resource m0; resource m1; close m0 from={pause} to={}\n", pause + 2);
    for (number, Order { weight, wish, due, steps }) in orders.iter().enumerate() {
        let task = |step: usize| format!("t{number}_{step}");
        let mut body: Vec<String> = (0..steps.len()).map(|step| format!("task {}", task(step))).collect();
        let mut rest = String::new();
        for (index, step) in steps.iter().enumerate() {
            let own = task(index);
            let way = |machine: usize| {
                let length = step.lengths[machine]?;
                Some(format!(
                    "{{ use m{machine} during={own}; time {own}.end - {own}.start in [{length}, {length}] }}"
                ))
            };
            _ = writeln!(rest, "{}", (0..2).filter_map(way).collect::<Vec<_>>().join(" or "));
            let Some(before) = index.checked_sub(1).map(task) else { continue };
            let lag = match (step.is_from_start, step.wait) {
                (false, 0) => format!("prec {before}.end < {own}.start"),
                (false, wait) => format!("time {before}.end - {own}.start <= -{wait}"),
                (true, wait) => format!("time {own}.start - {before}.start >= {wait}"),
            };
            match step.haste {
                Some(weight) => _ = writeln!(rest, "soft {weight} {lag}"),
                None if number % 2 == 0 => body.push(lag),
                None => _ = writeln!(rest, "{lag}"),
            }
        }
        let body = body.join("; ");
        _ = writeln!(
            text,
            "{}\n{rest}",
            weight.map_or(body.clone(), |weight| format!("soft {weight} {{ {body} }}"))
        );
        _ = writeln!(text, "soft {}/s time {}.start >= {}", wish.1, task(0), wish.0);
        _ = writeln!(text, "soft {}/s time {}.end <= {}", due.1, task(steps.len() - 1), due.0);
    }
    text
}

/// Places the first order from `index` on, after a step at `before`. `busy` has a bit for each tick of each machine.
fn place(orders: &[Order], index: usize, before: (i64, i64), busy: [u32; 2], cost: i64, best: &mut i64) {
    if cost >= *best {
        return;
    }
    let Some((order, others)) = orders.split_first() else { return *best = cost };
    let Some(step) = order.steps.get(index) else {
        return place(others, 0, (0, 0), busy, cost + order.due.1 * (before.1 - order.due.0).max(0), best);
    };
    if let Some(weight) = order.weight.filter(|_| index == 0) {
        place(others, 0, (0, 0), busy, cost + weight, best);
    }
    for (machine, length) in (0..2).filter_map(|machine| Some((machine, step.lengths[machine]?))) {
        for start in 0..=HORIZON - length {
            let ready = step.wait + if step.is_from_start { before.0 } else { before.1 };
            let price = match index {
                0 => Some(order.wish.1 * (order.wish.0 - start).max(0)),
                _ if start < ready => step.haste,
                _ => Some(0),
            };
            let (ticks, mut after) = (((1 << length) - 1) << start, busy);
            after[machine] |= ticks;
            if let Some(price) = price.filter(|_| busy[machine] & ticks == 0) {
                place(orders, index + 1, (start, start + length), after, cost + price, best);
            }
        }
    }
}

#[test]
fn no_bound_on_orders_is_above_the_optimum_and_many_are_near_it() {
    let rounds = std::env::var("GCDO_TEST_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let (mut tight, mut tried) = (0, 0);
    for seed in 0..60 * rounds {
        let random = &mut fastrand::Rng::with_seed(seed);
        let orders: Vec<Order> = (0..random.usize(1..4)).map(|_| random_order(random)).collect();
        let (pause, mut optimum) = (random.i64(1..6), i64::MAX);
        place(&orders, 0, (0, 0), [0b11 << pause, 0], 0, &mut optimum);
        if optimum == i64::MAX {
            continue;
        }
        // This makes the ticks finer, and changes no plan.
        let script = script(&orders, pause) + ["", "time t0_0.end <= 19.05"][usize::from(seed % 2 == 0)];
        let bound = bounds(&script, optimum as i32 + random.i32(1..30), random.i32(3..12), random)[1];
        assert!(bound <= optimum as f64, "seed {seed}: {bound} is above {optimum}\n{script}");
        (tight, tried) =
            (tight + usize::from(bound > 0.9 * optimum as f64), tried + usize::from(optimum > 0));
    }
    assert!(3 * tight > tried, "{tight} of {tried}");
}

/// The bench alone would make them late by 6 in all.
#[test]
fn a_due_time_on_the_last_step_prices_the_machine_of_the_first() {
    for weight in ["", "soft 99"] {
        let order = |number| {
            format!(
                "{weight} {{ task a{number} duration=2; task b{number} duration=1; prec a{number}.end < b{number}.start }}
                 use saw during=a{number}; use bench during=b{number}; soft 1/s time b{number}.end <= 3\n"
            )
        };
        let script = format!("resource saw; resource bench\n{}", (0..4).map(order).collect::<String>());
        let bound = bounds(&script, 30, 9, &mut fastrand::Rng::with_seed(1))[1];
        assert!(bound > 10.0 && bound <= f64::from(2 + 4 + 6), "{weight}: {bound}");
    }
}
