//! The one description of a statement, from which checks, diagnostics, completion and help derive.

use crate::model::Statement;

/// What a quantity measures, which decides the units it may carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// A plain number.
    Number,
    /// Seconds; `ms`, `s`, `min` or `h`.
    Time,
    /// Kilobits a second; `bps`, `kbps`, `Mbps` or `Gbps`.
    Rate,
    /// Percent; `%` is required unless the number is 0.
    Percent,
}

/// What a field holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A declared event.
    Event,
    /// A declared task.
    Task,
    /// A quantity that is not negative.
    Quantity(Dimension),
    /// A quantity of either sign.
    Signed(Dimension),
    /// A quantity that is not negative, or `inf`.
    Limit(Dimension),
    /// A time that is not negative, and that stands in the order as a moment:
    /// [`Problem::moment_at`](crate::Problem::moment_at) has its event.
    Moment,
    /// Any name.
    Word,
    /// A name that this declaration adds to a namespace, such as `"resource"`. It must be new.
    Declares(&'static str),
    /// As `Declares`, but the name may be known already. The theory decides whether that is an error.
    Redeclares(&'static str),
    /// A name that was declared in this namespace.
    Refers(&'static str),
    /// `a -> b`, on names of this namespace that need no declaration.
    Arrow(&'static str),
    /// `a -> b` or `a <-> b`, likewise.
    TwoWayArrow(&'static str),
    /// A bracketed list of values that are not lists or arrows.
    List(Box<Kind>),
}

#[derive(Clone, Debug)]
pub(crate) struct FieldSpec {
    pub name: &'static str,
    pub kind: Kind,
    /// An item stands by position; a key is written `name=value`.
    pub is_item: bool,
    pub required: bool,
}

/// The shape of a statement that a theory claims.
///
/// ```
/// use gcdo::theory::{Dimension, Kind, StatementSpec};
/// let draw = StatementSpec::constraint("draw", "Takes charge from a battery at an event.")
///     .item("battery", Kind::Refers("battery"))
///     .key("at", Kind::Event)
///     .optional("amount", Kind::Quantity(Dimension::Number))
///     .example("draw main at=photo amount=3");
/// assert_eq!(draw.keyword(), "draw");
/// ```
#[derive(Clone, Debug)]
pub struct StatementSpec {
    pub(crate) keyword: &'static str,
    pub(crate) is_declaration: bool,
    pub(crate) may_loosen: bool,
    /// Fields with which it may loosen all the same.
    pub(crate) loosening_fields: &'static [&'static str],
    pub(crate) summary: &'static str,
    pub(crate) example: Option<&'static str>,
    pub(crate) fields: Vec<FieldSpec>,
}

impl StatementSpec {
    /// A statement that may be labelled, soft, grouped and retracted. The keyword is lower case.
    pub fn constraint(keyword: &'static str, summary: &'static str) -> Self {
        Self {
            keyword,
            is_declaration: false,
            may_loosen: false,
            loosening_fields: &[],
            summary,
            example: None,
            fields: Vec::new(),
        }
    }

    /// A statement that describes the world, as `link` does. It may make more plans possible, so it
    /// sets aside what was learned from the theory until it is popped.
    pub fn declaration(keyword: &'static str, summary: &'static str) -> Self {
        Self { is_declaration: true, may_loosen: true, ..Self::constraint(keyword, summary) }
    }

    /// Promises that this declaration makes no new plan possible, so what was learned survives it.
    pub fn never_loosens(self) -> Self {
        Self { may_loosen: false, ..self }
    }

    /// As [`never_loosens`](Self::never_loosens), for the statements that have none of these fields.
    pub fn loosens_only_with(self, fields: &'static [&'static str]) -> Self {
        Self { loosening_fields: fields, ..self.never_loosens() }
    }

    pub(crate) fn loosens(&self, statement: &Statement) -> bool {
        self.may_loosen || self.loosening_fields.iter().any(|field| statement.get(field).is_some())
    }

    /// Whether the statement has just its items. That tells apart the specs that share a keyword.
    pub(crate) fn fits(&self, statement: &Statement) -> bool {
        self.fields.iter().all(|field| !field.is_item || statement.get(field.name).is_some())
            && statement.fields().all(|(name, _)| self.fields.iter().any(|field| field.name == name))
    }

    /// Adds a required item, which stands by position after the keyword.
    pub fn item(self, name: &'static str, kind: Kind) -> Self {
        self.field(FieldSpec { name, kind, is_item: true, required: true })
    }

    /// Adds a required `name=value`.
    pub fn key(self, name: &'static str, kind: Kind) -> Self {
        self.field(FieldSpec { name, kind, is_item: false, required: true })
    }

    /// Adds a `name=value` that may be left out.
    pub fn optional(self, name: &'static str, kind: Kind) -> Self {
        self.field(FieldSpec { name, kind, is_item: false, required: false })
    }

    /// Sets the example that `help` shows.
    pub fn example(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    /// The keyword it claims.
    pub fn keyword(&self) -> &'static str {
        self.keyword
    }

    fn field(mut self, field: FieldSpec) -> Self {
        self.fields.push(field);
        self
    }
}
