//! The `link`, `flow` and `close` statements: their specs, typed builders, and routes read from a plan.

use std::sync::Arc;

use crate::model::{Arrow, ConstraintId, Datum, Decimal, Part, Plan, Record, Span, Statement, TaskId};
use crate::theory::{Dimension, Kind, StatementSpec};

pub(super) fn specs() -> Vec<StatementSpec> {
    vec![
        StatementSpec::declaration("link", "Declares a link, or with <-> two. Delay and loss default to 0. With from or to, it is one window of the link.")
            .item("ends", Kind::TwoWayArrow("node"))
            .key("bandwidth", Kind::Quantity(Dimension::Rate))
            .optional("delay", Kind::Quantity(Dimension::Time))
            .optional("loss", Kind::Quantity(Dimension::Percent))
            .optional("from", Kind::Moment)
            .optional("to", Kind::Moment)
            .example("link n1 -> n2 bandwidth=500kbps delay=0.1s loss=0.1%"),
        StatementSpec::constraint(
            "flow",
            "Needs a route in each stage of a task. Delay and loss default to no limit. With route=fixed, the path never changes.",
        )
        .item("ends", Kind::Arrow("node"))
        .key("during", Kind::Task)
        .key("throughput", Kind::Quantity(Dimension::Rate))
        .optional("delay", Kind::Limit(Dimension::Time))
        .optional("loss", Kind::Limit(Dimension::Percent))
        .optional("route", Kind::Word)
        .example("flow n1 -> n2 during=upload throughput=200kbps delay=1s loss=0.5%"),
        StatementSpec::constraint("close", "Takes a link out of use, during a task or between two times.")
            .item("ends", Kind::TwoWayArrow("node"))
            .optional("during", Kind::Task)
            .optional("from", Kind::Moment)
            .optional("to", Kind::Moment)
            .example("close n1 <-> n2 from=1h to=3h"),
    ]
}

fn between(keyword: &'static str, from: &str, to: &str, both_ways: bool) -> Statement {
    Statement::new(keyword).with("ends", Arrow { from: from.to_owned(), to: to.to_owned(), both_ways })
}

/// A `link` declaration, for [`Solver::declare`](crate::Solver::declare).
#[derive(Clone, Debug)]
pub struct Link(Statement);

impl Link {
    /// A link in one direction.
    pub fn new(from: &str, to: &str, kbps: impl Into<Decimal>) -> Self {
        Self(between("link", from, to, false).with("bandwidth", kbps.into()))
    }

    /// Two links, each with the full bandwidth.
    pub fn two_way(from: &str, to: &str, kbps: impl Into<Decimal>) -> Self {
        Self(between("link", from, to, true).with("bandwidth", kbps.into()))
    }

    /// Sets the delay that it adds to a route.
    pub fn delay(self, seconds: impl Into<Decimal>) -> Self {
        Self(self.0.with("delay", seconds.into()))
    }

    /// Sets the loss that it adds to a route.
    pub fn loss(self, percent: impl Into<Decimal>) -> Self {
        Self(self.0.with("loss", percent.into()))
    }

    /// Makes it a window that opens at this time. Declare the link again for each window.
    pub fn since(self, seconds: impl Into<Decimal>) -> Self {
        Self(self.0.with("from", seconds.into()))
    }

    /// Makes it a window that ends at this time.
    pub fn until(self, seconds: impl Into<Decimal>) -> Self {
        Self(self.0.with("to", seconds.into()))
    }
}

impl From<Link> for Statement {
    fn from(link: Link) -> Self {
        link.0
    }
}

/// A `flow` constraint.
#[derive(Clone, Debug)]
pub struct Flow(Statement);

impl Flow {
    /// A flow of this throughput during a task.
    pub fn new(from: &str, to: &str, during: TaskId, kbps: impl Into<Decimal>) -> Self {
        Self(between("flow", from, to, false).with("during", during).with("throughput", kbps.into()))
    }

    /// Limits the sum of the delays on its route.
    pub fn max_delay(self, seconds: impl Into<Decimal>) -> Self {
        Self(self.0.with("delay", seconds.into()))
    }

    /// Limits the sum of the losses on its route.
    pub fn max_loss(self, percent: impl Into<Decimal>) -> Self {
        Self(self.0.with("loss", percent.into()))
    }

    /// Keeps it on one path through all stages of its task.
    pub fn fixed(self) -> Self {
        Self(self.0.with("route", "fixed"))
    }
}

impl From<Flow> for Part {
    fn from(flow: Flow) -> Self {
        flow.0.into()
    }
}

/// The path of one flow over consecutive stages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// The constraint that holds the flow.
    pub flow: ConstraintId,
    /// Which of that constraint's flows it is, from 0; only given where a group holds several.
    pub part: Option<usize>,
    /// The events between which the path is used.
    pub span: Span,
    /// The nodes, from source to target.
    pub path: Vec<Arc<str>>,
}

impl Route {
    /// The key of the network's witness.
    pub(crate) const KEY: &str = "routes";

    /// The routes of a plan.
    pub fn all(plan: &Plan) -> Vec<Self> {
        plan.records(Self::KEY).iter().filter_map(Self::from_record).collect()
    }

    pub(crate) fn into_record(self) -> Record {
        let mut record = vec![
            ("flow", Datum::Constraint(self.flow)),
            ("from", Datum::Event(self.span.start)),
            ("to", Datum::Event(self.span.end)),
            ("path", Datum::List(self.path.into_iter().map(Datum::Text).collect())),
        ];
        record.extend(self.part.map(|part| ("part", Datum::Number((part as u64).into()))));
        record
    }

    fn from_record(record: &Record) -> Option<Self> {
        let field = |key: &str| record.iter().find(|(name, _)| *name == key).map(|(_, datum)| datum);
        let (Datum::Constraint(flow), Datum::Event(start), Datum::Event(end), Datum::List(nodes)) =
            (field("flow")?, field("from")?, field("to")?, field("path")?)
        else {
            return None;
        };
        let path =
            nodes.iter().map(|node| if let Datum::Text(name) = node { Some(name.clone()) } else { None });
        let part = match field("part") {
            Some(Datum::Number(part)) => Some(usize::try_from(part.in_units(Decimal::ONE)).ok()?),
            _ => None,
        };
        Some(Self {
            flow: *flow,
            part,
            span: Span { start: *start, end: *end },
            path: path.collect::<Option<_>>()?,
        })
    }
}
