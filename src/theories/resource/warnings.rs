//! What is legal about resources, but probably a slip.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::changeovers::Changeover;
use super::pool::Pool;
use super::reasons::too_long;
use crate::model::{Decimal, Problem};
use crate::theory::Remark;

/// There are k³ detours among k kinds. On a large table, only those of its longest changeovers are tried.
const DETOUR_BUDGET: usize = 1_000_000;

pub(super) fn of(pools: &[Pool], problem: &Problem) -> Vec<Remark> {
    let mut warnings: Vec<Remark> = pools.iter().flat_map(|pool| hopeless_uses(pool, problem)).collect();
    warnings.extend(super::wishes::doubled(pools, problem));
    if pools.iter().all(|pool| pool.changeovers.is_empty()) {
        return warnings;
    }
    let kinds =
        pools.iter().flat_map(|pool| (0..pool.demands.len()).map(|index| pool.kind_name(index, problem)));
    let (mut known, mut budget): (FxHashSet<&str>, _) = (kinds.collect(), DETOUR_BUDGET);
    for pool in pools {
        warnings.extend(unknown_kinds(pool, &mut known, problem));
        warnings.extend(quicker_detour(pool, &mut budget, problem));
    }
    warnings
}

/// The uses that no plan can keep, whatever else it does.
fn hopeless_uses(pool: &Pool, problem: &Problem) -> Vec<Remark> {
    let (name, capacity) = (&pool.name, pool.calendar.capacity());
    let closures: FxHashSet<_> = (pool.closures.iter())
        .filter(|closure| closure.constraint.is_some_and(|id| problem.is_live(id)))
        .map(|closure| (closure.start, closure.end, closure.constraint.filter(|&id| problem.whole(id) != id)))
        .collect();
    let (mut stretches, mut warnings) = (FxHashMap::default(), Vec::new());
    for (index, demand) in pool.demands.iter().enumerate() {
        let (amount, span) = (demand.amount, demand.span);
        if amount == Decimal::ZERO || !problem.is_live(demand.constraint) {
            continue;
        }
        // A closure under a condition clashes for certain only with a use under the same one.
        let closes_itself = [None, Some(demand.constraint)]
            .into_iter()
            .any(|condition| closures.contains(&(Some(span.start), Some(span.end), condition)));
        let message = if amount > capacity {
            Some(format!("this needs {amount} of {name}, which has only {capacity}"))
        } else if closes_itself {
            let task = problem.task_name(pool.task(index));
            Some(format!("{name} is closed during {task}, so {task} itself cannot use it"))
        } else {
            let stretch = *stretches.entry(amount).or_insert_with(|| pool.calendar.longest_stretch(amount));
            too_long(pool, index, stretch, problem)
        };
        warnings.extend(message.map(|message| Remark::new([demand.constraint], message)));
    }
    warnings
}

fn live<'a>(pool: &'a Pool, problem: &'a Problem) -> impl Iterator<Item = &'a Changeover> {
    pool.changeovers.all().iter().filter(|changeover| problem.is_live(changeover.constraint))
}

/// One remark for each kind that a changeover names and no use of any resource has.
fn unknown_kinds<'a>(pool: &'a Pool, known: &mut FxHashSet<&'a str>, problem: &'a Problem) -> Vec<Remark> {
    let mut warnings = Vec::new();
    for changeover in live(pool, problem) {
        let kinds = changeover.kinds.into_iter().flat_map(<[usize; 2]>::from);
        for kind in kinds.map(|kind| pool.changeovers.kind_name(kind)).filter(|kind| known.insert(kind)) {
            warnings.push(Remark::new([changeover.constraint], format!("no use has the kind {kind}")));
        }
    }
    warnings
}

/// The longest changeover that takes more time than going by way of a use of a third kind.
fn quicker_detour(pool: &Pool, budget: &mut usize, problem: &Problem) -> Option<Remark> {
    let (table, is_live) = (&pool.changeovers, |id| problem.is_live(id));
    let mut direct: Vec<&Changeover> = live(pool, problem).filter(|each| each.kinds.is_some()).collect();
    if direct.is_empty() {
        return None;
    }
    direct.sort_by_key(|changeover| Reverse(changeover.time));
    let mut shortest: Vec<Option<Decimal>> = vec![None; table.kind_count()];
    for (index, demand) in pool.demands.iter().enumerate().filter(|(_, demand)| is_live(demand.constraint)) {
        let duration = problem.task(pool.task(index)).shortest;
        shortest[demand.kind] = Some(shortest[demand.kind].map_or(duration, |known| known.min(duration)));
    }
    let mut stopovers: Vec<(Decimal, usize)> =
        shortest.iter().zip(0..).filter_map(|(duration, kind)| Some(((*duration)?, kind))).collect();
    stopovers.sort();
    let time_of = |kinds| table.longest(kinds, is_live).map_or(Decimal::ZERO, |changeover| changeover.time);
    let general = time_of(None);
    let between = |from, to| time_of(Some((from, to))).max(general);
    direct.into_iter().find_map(|changeover| {
        let (from, to) = changeover.kinds.filter(|&(from, to)| shortest[from].and(shortest[to]).is_some())?;
        let brief = stopovers.iter().take_while(|(duration, _)| *duration + general + general < changeover.time);
        let (detour, via) = (brief.take(*budget).inspect(|_| *budget -= 1))
            .filter(|(_, via)| ![from, to].contains(via))
            .map(|&(duration, via)| (between(from, via) + duration + between(via, to), via))
            .find(|(detour, _)| *detour < changeover.time)?;
        let [direct, detour] = [changeover.time, detour].map(|time| problem.units().span(time));
        let [from, via, to] = [from, via, to].map(|kind| table.kind_name(kind));
        let message = format!(
            "on {}, {from} -> {to} takes {direct}, but {from} -> {via} -> {to} only {detour}, the use of {via} \
             included; the {direct} hold even with that use in between",
            pool.name
        );
        Some(Remark::new([changeover.constraint], message))
    })
}
