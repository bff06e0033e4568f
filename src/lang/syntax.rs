//! The syntax tree of one statement. It borrows the text, and knows nothing of what is declared.

use std::borrow::Cow;
use std::ops::Range;

/// A word or a quoted text, as written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'a> {
    pub raw: &'a str,
    pub start: usize,
}

impl<'a> Name<'a> {
    pub fn bytes(self) -> Range<usize> {
        self.start..self.start + self.raw.len()
    }

    /// The name that it spells.
    pub fn text(self) -> Cow<'a, str> {
        super::names::normalized(super::names::unquoted(self.raw))
    }

    /// Whether it is this lower-case keyword or key, in any letter case.
    pub fn is(self, word: &str) -> bool {
        self.raw.eq_ignore_ascii_case(word) || !self.raw.is_ascii() && self.text().to_lowercase() == word
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Quantity<'a> {
    pub negative: bool,
    /// `None` for `inf`.
    pub digits: Option<Name<'a>>,
    pub unit: Option<Name<'a>>,
    pub bytes: Range<usize>,
}

impl Quantity<'_> {
    /// Whether a space stands before its unit.
    pub fn is_spaced(&self) -> bool {
        self.digits.zip(self.unit).is_some_and(|(digits, unit)| digits.start + digits.raw.len() < unit.start)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Value<'a> {
    Name(Name<'a>),
    Quantity(Quantity<'a>),
    Arrow { from: Name<'a>, to: Name<'a>, both_ways: bool },
    List(Vec<Value<'a>>, Range<usize>),
}

impl Value<'_> {
    pub fn bytes(&self) -> Range<usize> {
        match self {
            Self::Name(name) => name.bytes(),
            Self::Quantity(Quantity { bytes, .. }) | Self::List(_, bytes) => bytes.clone(),
            Self::Arrow { from, to, .. } => from.start..to.bytes().end,
        }
    }
}

/// An item, or `key=value`.
#[derive(Clone, Debug)]
pub(crate) struct Argument<'a> {
    pub key: Option<Name<'a>>,
    pub value: Value<'a>,
}

/// `KEYWORD ITEM… KEY=VALUE…`.
#[derive(Debug)]
pub(crate) struct Call<'a> {
    pub keyword: Name<'a>,
    pub arguments: Vec<Argument<'a>>,
}

impl Call<'_> {
    pub fn bytes(&self) -> Range<usize> {
        let end = self.arguments.last().map_or(self.keyword.bytes().end, |last| last.value.bytes().end);
        self.keyword.start..end
    }
}

#[derive(Debug)]
pub(crate) enum Bound<'a> {
    AtMost(Quantity<'a>),
    AtLeast(Quantity<'a>),
    Exactly(Quantity<'a>),
    Within(Quantity<'a>, Quantity<'a>, Range<usize>),
}

#[derive(Debug)]
pub(crate) struct Gap<'a> {
    pub to: Name<'a>,
    pub since: Option<Name<'a>>,
    pub bound: Bound<'a>,
}

#[derive(Debug)]
pub(crate) enum Part<'a> {
    /// Pairs of an earlier and a later event.
    Order(Vec<(Name<'a>, Name<'a>)>),
    Time(Vec<Gap<'a>>),
    Horizon(Quantity<'a>),
    Call(Call<'a>),
}

#[derive(Debug)]
pub(crate) enum Statement<'a> {
    Events(Vec<Name<'a>>),
    Task(Call<'a>),
    Retract(Vec<Name<'a>>),
    Command(Call<'a>),
    /// A theory's declaration looks like a plain constraint, until its spec tells them apart.
    Constraint {
        label: Option<Name<'a>>,
        weight: Option<Quantity<'a>>,
        parts: Vec<Part<'a>>,
        is_group: bool,
    },
}
