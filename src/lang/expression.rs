//! The syntax tree of an expression, and of the loops that bind its variables.

use std::ops::Range;

use super::syntax::{Name, Quantity};

#[derive(Debug)]
pub(crate) struct Expression<'a> {
    pub form: Form<'a>,
    pub bytes: Range<usize>,
}

#[derive(Debug)]
pub(crate) enum Form<'a> {
    /// A variable with any `.column` that follows it, or a text in quotes.
    Word(Name<'a>),
    Quantity(Quantity<'a>),
    /// Several words in an index.
    Phrase,
    Enclosed(Box<Expression<'a>>),
    List(Vec<Expression<'a>>),
    Comprehension(Box<Expression<'a>>, Box<Loops<'a>>),
    Range(Box<[Expression<'a>; 2]>),
    Call(Name<'a>, Vec<Expression<'a>>),
    Path(Box<Expression<'a>>, Vec<Step<'a>>),
    Negative(Box<Expression<'a>>),
    Arithmetic(Box<Expression<'a>>, Vec<(Operator, Expression<'a>)>),
    Comparison(Relation, Box<[Expression<'a>; 2]>),
    Not(Box<Expression<'a>>),
    And(Vec<Expression<'a>>),
    Or(Vec<Expression<'a>>),
}

#[derive(Debug)]
pub(crate) enum Step<'a> {
    /// With the end of its `]`.
    Index(Vec<Expression<'a>>, usize),
    /// As `.due` or `.job.end`.
    Member(Name<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

/// `NAME in LIST, … [where TEST]`.
#[derive(Debug)]
pub(crate) struct Loops<'a> {
    pub levels: Vec<Level<'a>>,
    pub test: Option<Expression<'a>>,
}

#[derive(Debug)]
pub(crate) struct Level<'a> {
    pub name: Name<'a>,
    pub list: Expression<'a>,
}

impl Loops<'_> {
    pub fn bytes(&self) -> Range<usize> {
        let last = self.test.as_ref().unwrap_or(&self.levels[self.levels.len() - 1].list);
        self.levels[0].name.start..last.bytes.end
    }
}

impl Step<'_> {
    pub fn end(&self) -> usize {
        match self {
            Self::Index(_, end) => *end,
            Self::Member(name) => name.bytes().end,
        }
    }
}

impl<'a> Expression<'a> {
    pub fn word(name: Name<'a>) -> Self {
        Self { form: Form::Word(name), bytes: name.bytes() }
    }

    pub fn after(start: usize, operand: Self, form: fn(Box<Self>) -> Form<'a>) -> Self {
        Self { bytes: start..operand.bytes.end, form: form(Box::new(operand)) }
    }

    pub fn between(left: Self, right: Self, form: impl FnOnce(Box<[Self; 2]>) -> Form<'a>) -> Self {
        Self { bytes: left.bytes.start..right.bytes.end, form: form(Box::new([left, right])) }
    }

    pub fn joined(mut operands: Vec<Self>, form: fn(Vec<Self>) -> Form<'a>) -> Self {
        match &operands[..] {
            [first, .., last] => Self { bytes: first.bytes.start..last.bytes.end, form: form(operands) },
            _ => operands.remove(0),
        }
    }

    pub fn chain(first: Self, rest: Vec<(Operator, Self)>) -> Self {
        let end = rest.last().map_or(first.bytes.end, |(_, last)| last.bytes.end);
        Self { bytes: first.bytes.start..end, form: Form::Arithmetic(Box::new(first), rest) }
    }

    pub fn path(head: Self, steps: Vec<Step<'a>>) -> Self {
        let Some(last) = steps.last() else { return head };
        Self { bytes: head.bytes.start..last.end(), form: Form::Path(Box::new(head), steps) }
    }

    /// Without the parentheses around it.
    pub fn bare(&self) -> &Self {
        if let Form::Enclosed(inner) = &self.form { inner.bare() } else { self }
    }

    /// Whether it has a word that `is_sought`. Words in quotes and functions' names do not count.
    pub fn has_word(&self, is_sought: &dyn Fn(Name<'a>) -> bool) -> bool {
        let has = |inner: &Self| inner.has_word(is_sought);
        match &self.form {
            Form::Word(word) => !word.is_quoted() && is_sought(*word),
            Form::Quantity(_) | Form::Phrase => false,
            Form::Enclosed(inner) | Form::Negative(inner) | Form::Not(inner) => has(inner),
            Form::List(items) | Form::Call(_, items) | Form::And(items) | Form::Or(items) => {
                items.iter().any(has)
            }
            Form::Range(sides) | Form::Comparison(_, sides) => sides.iter().any(has),
            Form::Arithmetic(first, rest) => has(first) || rest.iter().any(|(_, operand)| has(operand)),
            Form::Comprehension(item, loops) => {
                has(item) || loops.levels.iter().map(|level| &level.list).chain(&loops.test).any(has)
            }
            Form::Path(head, steps) => {
                has(head)
                    || steps
                        .iter()
                        .any(|step| matches!(step, Step::Index(indices, _) if indices.iter().any(has)))
            }
        }
    }
}
