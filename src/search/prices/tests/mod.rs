//! The bounds against enumeration. A query would hide a bound that is too high behind its best plan, so
//! these tests take the bounds directly, with a plan's cost that is far too high.

mod cases;
mod orders;

use self::cases::Case;
use super::bidding::Phase;
use super::*;
use crate::search::context::with_context;

/// The highest bound in whole costs before any sweep, and at the end.
fn bounds(script: &str, ceiling: i32, makespan: i32, random: &mut fastrand::Rng) -> [f64; 2] {
    with_context(script, Goal::Cost, |context| {
        let (scale, effort) = (context.scale, &mut Effort::new(&|| false));
        let ceiling = scale.units(crate::Decimal::from(ceiling));
        let Some(mut relaxation) = Relaxation::new(context, ceiling, scale.ticks(makespan.into())).unwrap()
        else {
            return [0.0; 2];
        };
        relaxation.first_grid.shift += random.u32(..3);
        let (mut bidding, mut by_prices) = (Bidding::new(relaxation, effort), 0);
        // A sweep would end most of these small problems on their first grid.
        let (may_close, finest) = (bidding.may_close, random.u32(..4));
        while let Some(phase) = &bidding.phase {
            if let Phase::Climbing(climb) = phase {
                bidding.may_close = may_close && climb.tariff.grid.shift <= finest * finest;
                by_prices = bidding.bound;
            }
            bidding.step(ceiling, effort).unwrap();
        }
        [by_prices, bidding.bound].map(|units| scale.tally(units).rounded().to_f64())
    })
}

#[test]
fn no_bound_is_above_the_optimum() {
    let rounds = std::env::var("GCDO_TEST_ROUNDS").map_or(1, |text| text.parse().unwrap());
    let (mut tight, mut swept) = ([0; 2], 0);
    for seed in 0..100 * rounds {
        let (random, has_flows) = (&mut fastrand::Rng::with_seed(seed), seed % 2 == 1);
        let case = Case::random(random, has_flows);
        let Some(optimum) = case.optimum().map(|cost| cost as f64) else { continue };
        // This makes the ticks finer, and changes no plan.
        let script = case.script() + ["", "time t0.end <= 9.05"][usize::from(seed % 3 == 0)];
        let [by_prices, bound] =
            bounds(&script, optimum as i32 + random.i32(1..30), random.i32(3..9), random);
        assert!(bound <= optimum, "seed {seed}: {bound} is above {optimum}\n{script}");
        tight[usize::from(has_flows)] += usize::from(bound == optimum && bound > 0.0);
        swept += usize::from(bound > by_prices);
    }
    assert!(tight.iter().all(|count| *count > 5) && swept > 2, "{tight:?} {swept}");
}

/// The least weight to give up, by the earliest end of each set of (release, slack, length, weight).
fn least_dropped(jobs: &[[i32; 4]]) -> i32 {
    let mut ends: Vec<Option<i32>> = vec![Some(0)];
    for set in 1..1usize << jobs.len() {
        let with_last = |(job, &[release, slack, length, _]): (usize, &[i32; 4])| {
            let start = (*ends.get(set ^ 1 << job)?)?.max(release);
            (start <= release + slack).then_some(start + length)
        };
        ends.push(jobs.iter().enumerate().filter_map(with_last).min());
    }
    let dropped = |set: usize| jobs.iter().enumerate().filter(move |(job, _)| set >> job & 1 == 0);
    let costs = (0..ends.len())
        .filter(|&set| ends[set].is_some())
        .map(|set| dropped(set).map(|(_, job)| job[3]).sum());
    costs.min().unwrap()
}

#[test]
fn the_sweep_finds_the_optimum_of_one_machine_on_any_grid() {
    for seed in 0..30 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let job = |_| [random.i32(0..5), random.i32(0..4), random.i32(1..4), random.i32(1..9)];
        let jobs: Vec<[i32; 4]> = (0..9).map(job).collect();
        let line = |(t, [release, slack, length, weight]): (usize, &[i32; 4])| {
            let window = format!("time t{t}.start in [{release}, {}]", release + slack);
            format!("task t{t} duration={length}; {window}; soft {weight} use m during=t{t}\n")
        };
        let script = format!(
            "resource m\n{}time t0.end <= 99.05",
            jobs.iter().enumerate().map(line).collect::<String>()
        );
        let bound = bounds(&script, 100, 12, random)[1];
        assert_eq!(bound, f64::from(least_dropped(&jobs)), "seed {seed}");
    }
}

/// The least cost of starting each (wish, length, early, late) on one machine, by the best end of each set.
fn least_missed(jobs: &[[usize; 4]]) -> usize {
    let last = jobs.iter().map(|[wish, length, ..]| wish + length).sum::<usize>();
    // By set and time: the least cost of having done it by then.
    let mut costs = vec![vec![0; last + 1]];
    for set in 1..1usize << jobs.len() {
        let mut by_time = vec![usize::MAX; last + 1];
        for end in 1..=last {
            let with_last = |(job, &[wish, length, early, late]): (usize, &[usize; 4])| {
                let start = end.checked_sub(length)?;
                let miss = early * wish.saturating_sub(start) + late * start.saturating_sub(wish);
                costs.get(set ^ 1 << job).and_then(|others: &Vec<usize>| others[start].checked_add(miss))
            };
            by_time[end] = jobs.iter().enumerate().filter_map(with_last).fold(by_time[end - 1], usize::min);
        }
        costs.push(by_time);
    }
    costs[costs.len() - 1][last]
}

#[test]
fn the_sweep_finds_the_optimum_where_waiting_pays() {
    let mut swept = 0;
    for seed in 0..20 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let job = |_| [random.usize(0..14), random.usize(1..5), random.usize(1..6), random.usize(1..6)];
        let jobs: Vec<[usize; 4]> = (0..6).map(job).collect();
        let line = |(t, [wish, length, early, late]): (usize, &[usize; 4])| {
            format!(
                "task t{t} duration={length}; use m during=t{t}
                 soft {early}/s time t{t}.start >= {wish}; soft {late}/s time t{t}.start <= {wish}\n"
            )
        };
        let script = format!("resource m\n{}", jobs.iter().enumerate().map(line).collect::<String>());
        let [by_prices, bound] = bounds(&script, 300, 40, random);
        assert_eq!(bound, least_missed(&jobs) as f64, "seed {seed}");
        swept += usize::from(bound > by_prices);
    }
    assert!(swept > 2, "{swept}");
}
