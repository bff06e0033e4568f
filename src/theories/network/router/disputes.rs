//! The search that takes the overload off the links.
//!
//! Every rider holds a path, and links may be overloaded. The search picks a rider on an overloaded
//! link and branches: the rider either avoids that link, or is committed to it, which sets its share
//! of the bandwidth aside. Only riders in a dispute ever move, and no paths are listed, so it works
//! as well on a mesh with millions of them. Failures backjump, and name the riders they rest on.

use std::collections::BTreeSet;

use petgraph::graph::EdgeIndex;

use super::super::paths::Stopped;
use super::super::topology::Path;
use super::{Added, Rider, Router};
use crate::model::Decimal;

/// What a failure rests on: depths of the decision stack, and riders.
#[derive(Default)]
struct Blame {
    depths: BTreeSet<usize>,
    riders: BTreeSet<Rider>,
}

pub(super) struct Decision {
    rider: Rider,
    link: EdgeIndex,
    /// `None` while the rider avoids the link; once it is committed, why avoiding failed.
    committed: Option<Blame>,
}

impl Router<'_> {
    pub(super) fn settle(&mut self) -> Result<Added, Stopped> {
        while let Some((rider, link)) = self.next_dispute() {
            if (self.stop)() {
                return Err(Stopped);
            }
            self.decisions.push(Decision { rider, link, committed: None });
            let mut failure = self.reroute(rider)?;
            while let Some(mut blame) = failure {
                let Some(depth) = blame.depths.pop_last() else {
                    return Ok(Added::Refused(blame.riders.into_iter().collect()));
                };
                self.decisions.truncate(depth + 1);
                let decision = &mut self.decisions[depth];
                blame.riders.insert(decision.rider);
                failure = if let Some(first) = decision.committed.take() {
                    blame.depths.extend(first.depths);
                    blame.riders.extend(first.riders);
                    Some(blame)
                } else {
                    decision.committed = Some(blame);
                    let link = decision.link;
                    self.evict(link)?
                };
            }
        }
        Ok(Added::Rerouted)
    }

    /// An overloaded link and a rider on it that is not committed; one exists since commitments fit.
    /// Fixed routes move last. Flows with few paths come first, because their branches fail soonest.
    fn next_dispute(&self) -> Option<(Rider, EdgeIndex)> {
        let disputes = self.routed.iter().flat_map(|(rider, path)| {
            let overloaded = path.iter().filter(|&&link| !self.has_spare(*rider, link, Decimal::ZERO));
            overloaded.map(|&link| (*rider, link))
        });
        disputes.filter(|&(rider, link)| !self.is_committed(rider, link)).min_by_key(|&(rider, _)| {
            let paths = self.flows[rider.flow].listed(self.topology).map_or(usize::MAX, <[Path]>::len);
            let request = self.request(rider);
            (request.fixed, paths, std::cmp::Reverse(request.throughput))
        })
    }

    fn is_committed(&self, rider: Rider, link: EdgeIndex) -> bool {
        self.decisions.iter().any(|d| d.rider == rider && d.link == link && d.committed.is_some())
    }

    /// Whether the link's bandwidth and the decisions leave it open to the rider.
    pub(super) fn is_open(&self, rider: Rider, link: EdgeIndex) -> bool {
        match self.decisions.iter().find(|decision| decision.link == link && decision.rider == rider) {
            Some(own) => own.committed.is_some(),
            None => self.full_stage(rider, link).is_none(),
        }
    }

    /// A stage in which the commitments of others leave the rider too little of the link.
    fn full_stage(&self, rider: Rider, link: EdgeIndex) -> Option<usize> {
        rider.stages().find(|&stage| {
            let taken: Decimal =
                self.commitments(stage, link).map(|(_, d)| self.request(d.rider).throughput).sum();
            taken + self.request(rider).throughput > self.figures[self.slot(stage, link)].bandwidth
        })
    }

    fn commitments(&self, stage: usize, link: EdgeIndex) -> impl Iterator<Item = (usize, &Decision)> {
        self.decisions.iter().enumerate().filter(move |(_, decision)| {
            decision.link == link && decision.committed.is_some() && decision.rider.stages().contains(&stage)
        })
    }

    /// Moves the riders that a new commitment leaves no room for.
    fn evict(&mut self, link: EdgeIndex) -> Result<Option<Blame>, Stopped> {
        let users =
            self.routed.iter().filter(|(rider, path)| path.contains(&link) && !self.is_open(*rider, link));
        for rider in users.map(|(rider, _)| *rider).collect::<Vec<Rider>>() {
            if let Some(blame) = self.reroute(rider)? {
                return Ok(Some(blame));
            }
        }
        Ok(None)
    }

    /// Moves a rider to open links, with room if possible. If there is no such path it stays, and the
    /// caller undoes at least the newest decision, which makes its old path legal again.
    fn reroute(&mut self, rider: Rider) -> Result<Option<Blame>, Stopped> {
        let Some(old) = self.remove(rider) else { return Ok(None) };
        let (mut closed, throughput) = (Vec::new(), self.request(rider).throughput);
        let mut path = self
            .find_path(rider, |link| self.has_spare(rider, link, throughput) && self.is_open(rider, link))?;
        if path.is_none() {
            path = self.find_path(rider, |link| {
                let open = self.is_open(rider, link);
                closed.extend((!open).then_some(link));
                open
            })?;
        }
        let failed = path.is_none();
        self.place(rider, path.unwrap_or(old));
        Ok(failed.then(|| Blame { depths: self.closers(rider, &closed), riders: [rider].into() }))
    }

    /// The decisions that close these links to the rider.
    fn closers(&self, rider: Rider, closed: &[EdgeIndex]) -> BTreeSet<usize> {
        let mut depths = BTreeSet::new();
        for &link in closed {
            if let Some(own) = self.decisions.iter().position(|d| d.link == link && d.rider == rider) {
                depths.insert(own);
            } else if let Some(stage) = self.full_stage(rider, link) {
                depths.extend(self.commitments(stage, link).map(|(depth, _)| depth));
            }
        }
        depths
    }
}
