//! Literals for precedences and distances, each made when something first mentions it.

use gcdo_kernel::{Edge, Literal, Point, Var};

use super::Encoding;
use crate::model::{ChoiceId, ConstraintId, EventId, Precedence};
use crate::search::Query;
use crate::search::compiled::Distance;
use crate::theory::{BoundingConstraint, Requirement};

/// What a variable says about a plan, in terms that hold across solvers and queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Meaning {
    /// Nothing that another solver could use.
    Internal,
    Time(EventId),
    /// At least the time of every event.
    Makespan,
    /// A constraint or piece is in force.
    Kept(ConstraintId),
    Picked(ChoiceId, usize),
    Before(Precedence),
    /// The precedence holds with time for a changeover, which only this solver knows.
    Sequenced(Precedence),
    /// `time(to) - time(from) >= ticks`, where `None` is time 0.
    Apart {
        from: Option<EventId>,
        to: Option<EventId>,
        ticks: i64,
    },
}

impl Encoding {
    pub fn new_var(&mut self, lower: i64, upper: i64, meaning: Meaning) -> Var {
        self.meanings.push(meaning);
        self.cdcl.kernel.domains.new_var(lower, upper)
    }

    pub(super) fn new_boolean(&mut self, meaning: Meaning) -> Literal {
        let var = self.new_var(0, 1, meaning);
        self.cdcl.brancher.add_boolean(var);
        var.at_least(1)
    }

    pub fn point(&self, event: Option<EventId>) -> Point {
        event.map_or(Var::ZERO.into(), |event| self.points[event.index()])
    }

    /// Makes a literal imply `to >= from + distance`. It is open, or not yet propagated.
    pub fn imply_distance(&mut self, enabler: Literal, from: Point, to: Point, distance: i64) {
        let weight = distance + from.offset - to.offset;
        match (from.var, to.var) {
            (from, to) if from == to && weight <= 0 => {}
            (from, to) if from == to => self.cdcl.add_clause(vec![!enabler], 0),
            (Var::ZERO, to) => self.cdcl.add_clause(vec![!enabler, to.at_least(weight)], 0),
            (from, Var::ZERO) => self.cdcl.add_clause(vec![!enabler, from.at_most(-weight)], 0),
            (from, to) => {
                self.cdcl.is_refuted |= self.cdcl.kernel.add_edge(Edge { from, to, weight, enabler }).is_err()
            }
        }
    }

    /// At the root: as [`imply_distance`](Self::imply_distance), for any literal and any bounds.
    pub(super) fn imply_at_root(&mut self, mut enabler: Literal, from: Point, to: Point, distance: i64) {
        let domains = &self.cdcl.kernel.domains;
        if domains.is_false(enabler) {
            return;
        } else if domains.is_true(enabler) {
            enabler = self.new_var(0, 1, Meaning::Internal).at_least(1);
            self.imply_distance(enabler, from, to, distance);
            return self.cdcl.add_clause(vec![enabler], 0);
        }
        self.imply_distance(enabler, from, to, distance);
    }

    /// The least and the greatest that `to - from` can be, by the bounds at the root.
    pub(super) fn root_distance(&self, from: Point, to: Point) -> (i64, i64) {
        let (domains, offset) = (&self.cdcl.kernel.domains, to.offset - from.offset);
        if from.var == to.var {
            (offset, offset)
        } else if !self.cdcl.kernel.moves_bounds {
            (i64::MIN, i64::MAX)
        } else {
            let least = |from: Var, to: Var| domains.root_lower(to) + domains.root_lower(-from);
            (offset + least(from.var, to.var), offset - least(to.var, from.var))
        }
    }

    /// The literal of `time(to) - time(from) >= ticks`.
    pub fn apart(&mut self, from: Option<EventId>, to: Option<EventId>, ticks: i64) -> Literal {
        let (start, end) = (self.point(from), self.point(to));
        match self.root_distance(start, end) {
            (least, _) if least >= ticks => return Literal::TRUE,
            (_, most) if most < ticks => return Literal::FALSE,
            _ => {}
        }
        let weight = ticks + start.offset - end.offset;
        if let Some(&known) = self.distances.get(&(start.var, end.var, weight)) {
            return known;
        }
        let literal = self.new_boolean(Meaning::Apart { from, to, ticks });
        self.distances
            .extend([((start.var, end.var, weight), literal), ((end.var, start.var, 1 - weight), !literal)]);
        self.imply_distance(literal, start, end, ticks);
        self.imply_distance(!literal, end, start, 1 - ticks);
        literal
    }

    /// The literals of a distance's two sides.
    pub(super) fn sides(&mut self, distance: &Distance) -> [Literal; 2] {
        let mut lags = distance.lags();
        [(); 2].map(|()| lags.next().map_or(Literal::TRUE, |lag| self.apart(lag.from, lag.to, lag.least)))
    }

    /// The literal of a precedence, if there is one or the root settles it.
    pub fn known_precedence(&self, precedence: Precedence) -> Option<Literal> {
        let (least, most) =
            self.root_distance(self.points[precedence.before.index()], self.points[precedence.after.index()]);
        if least > 0 {
            return Some(Literal::TRUE);
        } else if most < 0 || precedence.before == precedence.after {
            return Some(Literal::FALSE);
        }
        let direct = self.precedences.get(&precedence).map(|(literal, _)| *literal);
        direct.or_else(|| self.precedences.get(&precedence.reversed()).map(|(literal, _)| !*literal))
    }

    pub fn precedence(&mut self, precedence: Precedence) -> Literal {
        if let Some(known) = self.known_precedence(precedence) {
            return known;
        }
        let literal = self.new_boolean(Meaning::Before(precedence));
        self.precedences.insert(precedence, (literal, false));
        for (enabler, Precedence { before, after }) in
            [(literal, precedence), (!literal, precedence.reversed())]
        {
            let (from, to) = (self.points[before.index()], self.points[after.index()]);
            if from.var != to.var {
                self.imply_distance(enabler, from, to, 0);
            }
            if let (Some(&from), Some(&to)) = (self.ranks.get(&before), self.ranks.get(&after)) {
                self.imply_distance(enabler, from.into(), to.into(), 1);
            }
        }
        literal
    }

    /// From now on, total orders obey the precedence whenever `literal` is true.
    ///
    /// A precedence that no clause asks for is left out of them, so that it cannot close a needless
    /// cycle among events that share a time.
    pub(super) fn enforce(&mut self, precedence: Precedence, literal: Literal) {
        let entry = self.precedences.entry(precedence).or_insert((literal, false));
        if !std::mem::replace(&mut entry.1, true) {
            self.enforced.push((precedence, literal));
        }
    }

    pub(super) fn enforced_precedence(&mut self, precedence: Precedence) -> Literal {
        let literal = self.precedence(precedence);
        // A settled one is enforced already, or follows from the times.
        if literal != Literal::TRUE && literal != Literal::FALSE {
            self.enforce(precedence, literal);
        }
        literal
    }

    /// Makes a requirement's conditions imply its gap.
    pub fn add_requirement(&mut self, requirement: &Requirement) {
        let mut unless: Vec<Literal> =
            requirement.constraints().iter().map(|id| !self.kept[id.index()]).collect();
        for precedence in requirement.precedences() {
            unless.push(match precedence.before == precedence.after {
                true => Literal::TRUE,
                false => self.enforced_precedence(precedence.reversed()),
            });
        }
        for side in self.sides(&Distance::of(requirement.gap(), &self.scale)) {
            self.cdcl.add_clause(unless.iter().copied().chain([side]).collect(), 0);
        }
    }

    /// Rules out every order and relaxation that breaks a bounding constraint, and returns its clause.
    /// One that costs more than its lightest constraint becomes a sum, at the root.
    pub fn add_bound(&mut self, query: &Query<'_>, bound: &BoundingConstraint) -> Vec<Literal> {
        let mut clause: Vec<Literal> = bound
            .precedences()
            .iter()
            .map(|p| match p.before == p.after {
                true => Literal::TRUE,
                false => self.enforced_precedence(p.reversed()),
            })
            .collect();
        let unweighted = bound.constraints().iter().filter(|&&id| query.weight(id).is_none());
        clause
            .extend(unweighted.map(|id| !self.kept[id.index()]).filter(|literal| *literal != Literal::FALSE));
        let softs = bound
            .constraints()
            .iter()
            .filter_map(|&id| Some((self.kept[id.index()], self.scale.units(query.weight(id)?))));
        let mut terms: Vec<(Literal, i64)> = softs.collect();
        let owed = bound.least_cost().map_or(1, |cost| -self.scale.units(-cost));
        let total: i64 = terms.iter().map(|(_, weight)| weight).sum();
        if owed > total {
            terms.clear();
        } else if terms.iter().any(|(_, weight)| *weight < owed) {
            // While all precedences hold, the kept weight is at most `total - owed`.
            let escape = self.new_boolean(Meaning::Internal);
            self.cdcl.restart();
            self.cdcl.add_clause(clause.iter().copied().chain([!escape]).collect(), 0);
            let weights = terms.iter().copied().chain([(!escape, owed)]).collect();
            let kernel = &mut self.cdcl.kernel;
            kernel.linears.add(weights, Point { var: Var::ZERO, offset: total }, &kernel.domains);
        }
        clause.extend(terms.iter().map(|&(kept, _)| !kept));
        self.cdcl.add_clause(clause.clone(), 0);
        clause
    }
}
