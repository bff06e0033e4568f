//! Quotes and bookings against a load for each link and second.

use std::fmt::Write;

use super::*;
use crate::theories::network::paths::list_paths;
use crate::theory::Posted;

const SECONDS: i64 = 24;

fn random_script(random: &mut fastrand::Rng) -> String {
    let mut script = String::new();
    for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))).filter(|(a, b)| a != b) {
        let window =
            if random.u8(..4) == 0 { format!("from={} to=18", random.u8(..9)) } else { String::new() };
        _ = writeln!(
            script,
            "link n{from} -> n{to} bandwidth={} delay={} {window}",
            random.u8(..6),
            random.u8(1..4)
        );
    }
    for flow in 0..12 {
        let (from, extra) = (random.u8(..2), ["", "", "delay=4", "route=fixed"][random.usize(..4)]);
        let (to, throughput) = (random.u8(2..4), random.u8(1..4));
        _ = writeln!(
            script,
            "task t{flow}; flow n{from} -> n{to} during=t{flow} throughput={throughput} {extra}"
        );
    }
    script
}

/// Whether a path has room for one more flow in a second, beside those that are booked.
fn has_room(
    topology: &Topology,
    requests: &[Request],
    bookings: &Bookings,
    new: usize,
    path: &Path,
    second: i64,
) -> bool {
    let (time, request) = (Decimal::from(second), &requests[new]);
    let figures = |link| topology.windows(link).at(time).1;
    let fits = |&link| {
        let takes = |booking: &Booking| {
            booking.held_legs().iter().any(|(during, path)| during.contains(&time) && path.contains(&link))
        };
        let others = (0..requests.len()).filter(|&flow| flow != new && takes(&bookings.booked[flow]));
        others.map(|flow| requests[flow].throughput).sum::<Decimal>() + request.throughput
            <= figures(link).bandwidth
    };
    path.iter().all(fits)
        && request
            .delay
            .is_none_or(|limit| path.iter().map(|&link| figures(link).delay).sum::<Decimal>() <= limit)
}

#[test]
fn quotes_name_the_starts_that_fit_and_bookings_overload_nothing() {
    let (mut relays, mut refusals) = (0, 0);
    for seed in 0..40 {
        let (mut random, mut solver) = (fastrand::Rng::with_seed(seed), crate::Solver::new());
        solver.load(&random_script(&mut random)).unwrap();
        let (problem, present) = (solver.problem(), &[true; 100]);
        let ((topology, requests), mut bookings) = (Topology::of(problem), Bookings::default());
        let flows: Vec<_> = requests.iter().copied().map(Routable::new).collect();
        bookings.prepare(
            &topology,
            &flows,
            &[],
            &Facts { problem, present, stop: &|| false, posted: Posted::default() },
        );
        for _ in 0..60 {
            let (flow, length, committed) =
                (random.usize(..flows.len()), random.i64(1..9), bookings.booked.clone());
            let (request, paths) =
                (&requests[flow], list_paths(&topology, &requests[flow], 99, 999).unwrap());
            bookings.release(flow);
            let room = |path: &Path, second| has_room(&topology, &requests, &bookings, flow, path, second);
            let starts = |fits: &dyn Fn(Range<i64>) -> bool| -> u128 {
                (0..SECONDS).filter(|&start| fits(start..start + length)).map(|start| 1 << start).sum()
            };
            let steady =
                starts(&|during| paths.iter().any(|path| during.clone().all(|second| room(path, second))));
            let relayed =
                starts(&|mut during| during.all(|second| paths.iter().any(|path| room(path, second))));
            let possible = if request.fixed { steady } else { relayed };
            let mut offered = |wish| {
                let mut inquiry = Inquiry::new(0.into(), 1.into(), SECONDS as usize, length.into(), wish);
                bookings.quote(&topology, request, flow, &mut inquiry);
                inquiry.offers().iter().fold(0, |all, (starts, _)| all | starts)
            };
            assert_eq!(offered(Wish::Steady), steady, "seed {seed}");
            let earliest = offered(Wish::Earliest);
            assert_eq!(
                (earliest.trailing_zeros(), earliest & !possible),
                (possible.trailing_zeros(), 0),
                "seed {seed}"
            );
            let start = random.i64(0..SECONDS);
            let is_booked = bookings.reserve(&topology, request, flow, start.into()..(start + length).into());
            assert_eq!(is_booked, possible >> start & 1 == 1, "seed {seed}");
            let legs = bookings.booked[flow].held_legs();
            for second in (start..start + length).filter(|_| is_booked) {
                let (_, path) = legs.iter().find(|(during, _)| during.contains(&second.into())).unwrap();
                assert!(has_room(&topology, &requests, &bookings, flow, path, second), "seed {seed}");
            }
            (relays, refusals) = (relays + u32::from(legs.len() > 1), refusals + u32::from(!is_booked));
            if random.u8(..4) == 0 {
                bookings.revert();
                assert!(bookings.booked == committed, "seed {seed}");
            }
            bookings.commit();
        }
    }
    assert!(relays > 20 && refusals > 20, "{relays} relays and {refusals} refusals");
}
