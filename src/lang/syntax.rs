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

/// `choice == option`, or `choice != option`.
#[derive(Debug)]
pub(crate) struct Condition<'a> {
    pub choice: Name<'a>,
    pub taken: bool,
    pub option: Name<'a>,
}

#[derive(Debug)]
pub(crate) enum Part<'a> {
    /// Pairs of an earlier and a later event.
    Order(Vec<(Name<'a>, Name<'a>)>),
    Time(Vec<Gap<'a>>),
    Horizon(Quantity<'a>),
    Pick(Vec<Condition<'a>>),
    Task(Call<'a>),
    Call(Call<'a>),
}

#[derive(Debug)]
pub(crate) struct Body<'a> {
    pub parts: Vec<Part<'a>>,
    pub is_group: bool,
    pub bytes: Range<usize>,
}

/// What follows the `/` of a rate: `h`, or `15min`.
#[derive(Debug)]
pub(crate) struct Period<'a> {
    pub count: Option<Name<'a>>,
    pub unit: Name<'a>,
}

#[derive(Debug)]
pub(crate) struct Weight<'a> {
    pub amount: Quantity<'a>,
    pub per: Option<Period<'a>>,
}

#[derive(Debug)]
pub(crate) struct Constraint<'a> {
    pub label: Option<Name<'a>>,
    pub weight: Option<Weight<'a>>,
    pub conditions: Vec<Condition<'a>>,
    pub bodies: Vec<Body<'a>>,
}

impl<'a> Constraint<'a> {
    /// The parts of all its bodies.
    pub fn parts(&self) -> impl Iterator<Item = &Part<'a>> {
        self.bodies.iter().flat_map(|body| &body.parts)
    }

    /// Its one part, if there is nothing else to it.
    pub fn as_bare(&self) -> Option<&Part<'a>> {
        let [Body { parts, is_group: false, .. }] = &self.bodies[..] else { return None };
        parts.first().filter(|_| self.label.is_none() && self.weight.is_none())
    }
}

#[derive(Debug)]
pub(crate) enum Statement<'a> {
    Events(Vec<Name<'a>>),
    Choice {
        name: Name<'a>,
        options: Vec<Name<'a>>,
    },
    Origin(Name<'a>),
    Retract(Vec<Name<'a>>),
    Command(Call<'a>),
    /// Declarations of tasks and of theories look like bare constraints, until lowering tells them apart.
    Constraint(Constraint<'a>),
}
