//! A bound on the cost from work that is due: the least weight to give up so that the rest is done in
//! time, by the dynamic program of Lawler and Moore (1969).

use gcdo_kernel::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

/// The program gives up after this many states in all.
const MOST_STATES: usize = 2_000_000;

/// If it is kept, its work and that of all kept deliveries with no more room fit `room`.
#[derive(Clone, Copy)]
pub struct Delivery {
    pub kept: Literal,
    pub size: i128,
    pub room: i128,
}

pub type Queue = Vec<Delivery>;

/// `weights` are by the literals of soft constraints. Each counts for one delivery only. With the bound
/// comes the number of states that it took.
pub fn least_weight(
    queues: Vec<Queue>,
    mut weights: FxHashMap<Literal, i64>,
    stop: &dyn Fn() -> bool,
) -> (i64, usize) {
    let (mut bound, mut states) = (0, 0);
    for mut queue in queues.into_iter().take_while(|_| !stop()) {
        queue.sort_by_key(|delivery| delivery.room);
        let mut counted = FxHashSet::default();
        // The least work for each weight given up, where that is less than for any smaller weight.
        let mut front: Vec<(i64, i128)> = vec![(0, 0)];
        for Delivery { kept, size, room } in queue {
            let weight = weights.get(&kept).copied().filter(|_| counted.insert(kept));
            if weight.is_none() && kept != Literal::TRUE
                || states > MOST_STATES
                || front.len() > 1000 && stop()
            {
                continue;
            }
            let done =
                front.iter().map(|&(lost, work)| (lost, work + size)).filter(|(_, work)| *work <= room);
            let given_up = front.iter().filter_map(|&(lost, work)| Some((lost + weight?, work)));
            front = done.chain(given_up).collect();
            front.sort();
            front.dedup_by(|later, earlier| later.1 >= earlier.1);
            states += front.len();
        }
        if let Some(&(least, _)) = front.first().filter(|(least, _)| *least > 0) {
            bound += least;
            counted.iter().for_each(|kept| _ = weights.remove(kept));
        }
    }
    (bound, states)
}

#[cfg(test)]
mod tests {
    use super::*;
    use gcdo_kernel::Var;

    #[test]
    fn is_exact_for_one_queue_and_a_bound_for_two() {
        let (mut random, mut positive) = (fastrand::Rng::with_seed(2), 0);
        for round in 0..400 {
            let weights: FxHashMap<Literal, i64> =
                (1..8).map(|number| (Var::numbered(number).at_least(1), random.i64(1..6))).collect();
            let mut delivery = |kept| Delivery { kept, size: random.i128(0..6), room: random.i128(5..20) };
            let queues: Vec<Queue> = (0..1 + round % 2)
                .map(|_| weights.keys().copied().chain([Literal::TRUE]).map(&mut delivery).collect())
                .collect();
            let holds = |kept: Literal, set: u32| kept == Literal::TRUE || set >> kept.var.number() & 1 == 1;
            let fits = |set: &u32| {
                queues.iter().all(|queue| {
                    let kept = || queue.iter().filter(|delivery| holds(delivery.kept, *set));
                    kept().all(|own| {
                        kept().filter(|other| other.room <= own.room).map(|other| other.size).sum::<i128>()
                            <= own.room
                    })
                })
            };
            let lost = |set: u32| {
                weights.iter().filter(|(kept, _)| !holds(**kept, set)).map(|(_, weight)| weight).sum::<i64>()
            };
            let (least, bound) = (
                (0..256).filter(fits).map(lost).min().unwrap(),
                least_weight(queues.clone(), weights.clone(), &|| false).0,
            );
            assert!(bound == least || bound < least && queues.len() > 1, "{bound} {least}");
            positive += usize::from(bound > 0);
        }
        assert!(positive > 100, "{positive}");
    }
}
