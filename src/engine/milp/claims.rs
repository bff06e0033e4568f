//! Flows and uses in one form: a claim takes its amount from every capacity on one of its options.
//!
//! A flow's options are its paths, listed exactly, so delay and loss never meet floating point.

use gcdo_algorithms::grouping::{distinct, groups};
use petgraph::unionfind::UnionFind;

use super::program::unsupported;
use crate::error::Error;
use crate::model::Decimal;
use crate::search::Query;
use crate::theories::Pool;
use crate::theories::network::paths::list_paths;
use crate::theories::network::topology::Topology;
use crate::theory::Demand;

const MOST_PATHS: usize = 1000;
const LISTING_STEPS: usize = 100_000;

pub(super) struct Claim {
    pub demand: Demand,
    /// Each is a list of indices into [`Claims::limits`], and would fit if the claim were alone.
    pub options: Vec<Vec<usize>>,
}

pub(super) struct Claims {
    /// The links' bandwidths, then the resources' capacities.
    pub limits: Vec<Decimal>,
    claims: Vec<Claim>,
}

impl Claims {
    /// `None` if it was asked to stop.
    pub fn of(query: &Query<'_>, stop: &dyn Fn() -> bool) -> Result<Option<Self>, Error> {
        let (topology, requests) = Topology::of(query.problem);
        let limits = topology.graph.edge_weights().map(|link| link.bandwidth).collect();
        let mut claims = Vec::new();
        for request in requests {
            if stop() {
                return Ok(None);
            }
            let paths = list_paths(&topology, &request, MOST_PATHS, LISTING_STEPS).ok_or_else(|| {
                let name = query.problem.constraint(request.constraint).name();
                unsupported(format_args!("it is too large, as flow `{name}` has too many paths to list"))
            })?;
            let options = paths.iter().map(|path| path.iter().map(|link| link.index()).collect()).collect();
            claims.push(Claim { demand: request.demand(), options });
        }
        let mut all = Self { limits, claims };
        all.add_uses(query);
        all.forget_ample_capacities();
        Ok(Some(all))
    }

    fn add_uses(&mut self, query: &Query<'_>) {
        for pool in Pool::all(query.problem) {
            let resource = self.limits.len();
            self.limits.push(pool.capacity);
            for usage in pool.uses {
                let demand = Demand::new(usage.constraint, query.problem.task(usage.task).span, usage.amount);
                let fits = usage.amount <= pool.capacity;
                self.claims.push(Claim { demand, options: Vec::from_iter(fits.then(|| vec![resource])) });
            }
        }
    }

    /// A capacity that holds all its claims at once binds nothing, nor does a claim that needs no other.
    fn forget_ample_capacities(&mut self) {
        let mut spare = self.limits.clone();
        for claim in &self.claims {
            let touched = distinct(claim.options.concat());
            touched.into_iter().for_each(|capacity| spare[capacity] -= claim.demand.amount);
        }
        for option in self.claims.iter_mut().flat_map(|claim| &mut claim.options) {
            option.retain(|&capacity| spare[capacity] < Decimal::ZERO);
        }
        self.claims.retain(|claim| !claim.options.iter().any(Vec::is_empty));
    }

    /// The claims that can never be met.
    pub fn hopeless(&self) -> impl Iterator<Item = &Claim> {
        self.claims.iter().filter(|claim| claim.options.is_empty())
    }

    /// The other claims, grouped so that no two groups share a capacity.
    pub fn rivals(&self) -> impl Iterator<Item = Vec<&Claim>> {
        let possible = || self.claims.iter().filter_map(|claim| Some((claim, claim.options.first()?[0])));
        let mut joined = UnionFind::new(self.limits.len());
        for (claim, first) in possible() {
            claim.options.iter().flatten().for_each(|&other| _ = joined.union(first, other));
        }
        let claims = possible().map(|(claim, first)| (joined.find(first), claim));
        groups(claims.collect::<Vec<_>>())
    }
}
