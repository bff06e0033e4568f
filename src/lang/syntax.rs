//! The syntax tree of one statement. It borrows the text, and knows nothing of what is declared.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use super::expand::Value;
use super::expression::{Expression, Loops};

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

    pub fn is_quoted(self) -> bool {
        self.raw.starts_with(super::names::QUOTES)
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

/// What stands where a statement takes a name, a quantity or a list.
#[derive(Clone, Debug)]
pub(crate) enum Term<'a> {
    /// It may turn out to be a variable.
    Name(Name<'a>),
    Quantity(Quantity<'a>),
    Arrow {
        ends: Box<[Term<'a>; 2]>,
        both_ways: bool,
    },
    List(Vec<Term<'a>>, Range<usize>),
    Computed(Rc<Expression<'a>>),
    /// What the variable or expression at these bytes came to. The parser makes none.
    Given(Box<Value>, Range<usize>),
}

impl Term<'_> {
    pub fn arrow(from: Self, to: Self, both_ways: bool) -> Self {
        Self::Arrow { ends: Box::new([from, to]), both_ways }
    }

    pub fn bytes(&self) -> Range<usize> {
        match self {
            Self::Name(name) => name.bytes(),
            Self::Quantity(Quantity { bytes, .. }) | Self::List(_, bytes) | Self::Given(_, bytes) => {
                bytes.clone()
            }
            Self::Arrow { ends, .. } => ends[0].bytes().start..ends[1].bytes().end,
            Self::Computed(expression) => expression.bytes.clone(),
        }
    }
}

/// An item, or `key=value`.
#[derive(Clone, Debug)]
pub(crate) struct Argument<'a> {
    pub key: Option<Name<'a>>,
    pub value: Term<'a>,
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
    AtMost(Term<'a>),
    AtLeast(Term<'a>),
    Exactly(Term<'a>),
    Within(Term<'a>),
}

#[derive(Debug)]
pub(crate) struct Gap<'a> {
    pub to: Term<'a>,
    pub since: Option<Term<'a>>,
    pub bound: Bound<'a>,
}

/// `choice == option`, or `choice != option`.
#[derive(Debug)]
pub(crate) struct Condition<'a> {
    pub choice: Term<'a>,
    pub taken: bool,
    pub option: Term<'a>,
}

#[derive(Debug)]
pub(crate) enum Part<'a> {
    /// Pairs of an earlier and a later event.
    Order(Vec<(Term<'a>, Term<'a>)>),
    Time(Vec<Gap<'a>>),
    Horizon(Term<'a>),
    Pick(Vec<Condition<'a>>),
    Task(Call<'a>),
    Call(Call<'a>),
}

impl Part<'_> {
    /// About how many bytes it has.
    pub fn length(&self) -> usize {
        let span = |first: &Term<'_>, last: &Term<'_>| last.bytes().end.abs_diff(first.bytes().start);
        match self {
            Self::Order(pairs) => span(&pairs[0].0, &pairs[pairs.len() - 1].1),
            Self::Time(gaps) => span(&gaps[0].to, &gaps[gaps.len() - 1].to),
            Self::Horizon(limit) => limit.bytes().len(),
            Self::Pick(conditions) => span(&conditions[0].choice, &conditions[conditions.len() - 1].option),
            Self::Task(call) | Self::Call(call) => call.bytes().len(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Let<'a> {
    pub name: Name<'a>,
    pub value: Expression<'a>,
}

/// An `if`, an `else if` or, without a test, an `else`.
#[derive(Debug)]
pub(crate) struct Branch<'a, T> {
    pub test: Option<Expression<'a>>,
    pub block: Vec<T>,
}

/// What stands in a group.
#[derive(Debug)]
pub(crate) enum Item<'a> {
    Part(Part<'a>),
    Let(Box<Let<'a>>),
    For(Box<Loops<'a>>, Vec<Item<'a>>),
    If(Vec<Branch<'a, Item<'a>>>),
}

#[derive(Debug)]
pub(crate) struct Body<'a> {
    /// Those of an `any`.
    pub loops: Option<Box<Loops<'a>>>,
    pub items: Vec<Item<'a>>,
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
    pub amount: Term<'a>,
    pub per: Option<Period<'a>>,
}

#[derive(Debug)]
pub(crate) struct Constraint<'a> {
    pub label: Option<Term<'a>>,
    pub weight: Option<Box<Weight<'a>>>,
    pub conditions: Vec<Condition<'a>>,
    pub bodies: Vec<Body<'a>>,
}

impl<'a> Constraint<'a> {
    /// Its one part, if there is nothing else to it.
    pub fn as_bare(&self) -> Option<&Part<'a>> {
        let [Body { items, is_group: false, .. }] = &self.bodies[..] else { return None };
        let [Item::Part(part)] = &items[..] else { return None };
        Some(part).filter(|_| self.label.is_none() && self.weight.is_none())
    }

    /// Whether its bodies and parts stand as they are written, whatever the data.
    pub fn is_spelled_out(&self) -> bool {
        let is_part = |item: &Item<'_>| matches!(item, Item::Part(_));
        self.bodies.iter().all(|body| body.loops.is_none() && body.items.iter().all(is_part))
    }
}

#[derive(Debug)]
pub(crate) enum Statement<'a> {
    Events(Vec<Term<'a>>),
    Choice {
        name: Term<'a>,
        options: Term<'a>,
    },
    Origin(Term<'a>),
    Retract(Vec<Term<'a>>),
    Command(Call<'a>),
    /// Declarations of tasks and of theories look like bare constraints, until lowering tells them apart.
    Constraint(Box<Constraint<'a>>),
    Table(Call<'a>),
    Let(Box<Let<'a>>),
    For(Box<Loops<'a>>, Vec<Placed<'a>>),
    If(Vec<Branch<'a, Placed<'a>>>),
}

/// A statement and where it stands. Of a block, that is the line that opens it.
#[derive(Debug)]
pub(crate) struct Placed<'a> {
    pub statement: Statement<'a>,
    pub bytes: Range<usize>,
}
