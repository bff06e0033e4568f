//! Jobs that take decisions off a job which has too many to list in all their combinations.
//!
//! Sixty soft flows during one night would give the night 2^60 modes. Each gets a *shadow* of the night instead:
//! a job at the same times, with two.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::compile::Builder;
use super::modes::{Effect, bearing};
use super::{Atom, END, Guard, Job, Mode, Point, START};

/// A job that can move keeps decisions up to this many modes, since it then finds times that suit them.
const MOST_KEPT_MODES: usize = 32;

/// Effects that share switches with no others, and how many settings those have.
#[derive(Default)]
struct Decision {
    settings: usize,
    effects: Vec<(Guard, Effect)>,
}

impl Builder<'_, '_, '_> {
    pub(super) fn add_shadows(&mut self) -> Option<()> {
        for host in 0..self.model.jobs.len() {
            let mut switches =
                self.effects[host].iter().flat_map(|(guard, _)| &guard.0).map(|each| each.switch);
            if switches.next().is_some_and(|first| switches.any(|other| other != first)) {
                self.share_out(host)?;
            }
        }
        Some(())
    }

    fn share_out(&mut self, host: usize) -> Option<()> {
        let mut window = Mode {
            needs: Vec::new(),
            bookings: Vec::new(),
            takes: Vec::new(),
            ..self.model.jobs[host].modes[0].clone()
        };
        let is_timed = |(_, effect): &(Guard, Effect)| matches!(effect, Effect::Within(..));
        let is_fixed = window.tighten() && window.earliest == window.latest;
        let (mut kept, first) = (1usize, self.model.jobs.len());
        for Decision { settings, effects } in self.decisions(host) {
            self.poll()?;
            let modes = kept.saturating_mul(settings);
            if effects.iter().any(is_timed) || !is_fixed && (kept == 1 || modes <= MOST_KEPT_MODES) {
                kept = modes;
                self.effects[host].extend(effects);
                continue;
            }
            let shadow = self.add_job(Job {
                span: self.model.jobs[host].span,
                is_shadow: !is_fixed,
                ..Job::default()
            });
            (self.model.jobs[shadow].modes[0], self.effects[shadow]) = (window.clone(), effects);
            self.presences[shadow] = self.presences[host].clone();
            for side in [START, END].into_iter().filter(|_| !is_fixed) {
                let [since, to] = [host, shadow].map(|job| Some(Point { job, side }));
                self.tie(Atom { since, to, low: 0, high: 0, order: None });
                self.model.jobs[host].shadows = first..shadow + 1;
            }
        }
        Some(())
    }

    /// Takes a job's guarded effects. Those that cannot be given up come first.
    fn decisions(&mut self, job: usize) -> Vec<Decision> {
        let effects = std::mem::take(&mut self.effects[job]);
        let switches = bearing(&Guard::default(), &effects, &self.model.switches);
        let places: FxHashMap<usize, usize> = switches.iter().copied().zip(0..).collect();
        let mut sets = UnionFind::<usize>::new(switches.len());
        for pair in effects.iter().flat_map(|(guard, _)| guard.0.windows(2)) {
            sets.union(places[&pair[0].switch], places[&pair[1].switch]);
        }
        let mut decisions = BTreeMap::<usize, Decision>::new();
        for (place, &switch) in switches.iter().enumerate() {
            let settings = &mut decisions.entry(sets.find(place)).or_default().settings;
            *settings = (*settings).max(1).saturating_mul(self.model.switches[switch].costs.len());
        }
        for entry in effects {
            decisions.entry(sets.find(places[&entry.0.0[0].switch])).or_default().effects.push(entry);
        }
        decisions.into_values().collect()
    }
}
