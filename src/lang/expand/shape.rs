//! Which parts a constraint has once its `any`, `for` and `if` are expanded, and how large a block will be.

use smallvec::SmallVec;

use super::bindings::Bindings;
use super::evaluate::Evaluator;
use super::fault::Outcome;
use crate::lang::syntax::{Body, Constraint, Item, Part, Placed, Statement};

pub(in crate::lang) type BoundPart<'c, 'a> = (&'c Part<'a>, Bindings);

#[derive(Default)]
pub(in crate::lang) struct Shape<'c, 'a> {
    /// Those of all alternatives.
    pub parts: SmallVec<[BoundPart<'c, 'a>; 2]>,
    /// Where each alternative ends among them.
    ends: SmallVec<[usize; 2]>,
    /// Each `any` that has no binding.
    pub barren: Vec<&'c Body<'a>>,
}

impl<'c, 'a> Shape<'c, 'a> {
    pub fn bodies(&self) -> impl ExactSizeIterator<Item = &[BoundPart<'c, 'a>]> {
        let start = |body: usize| body.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.ends.iter().enumerate().map(move |(body, &end)| &self.parts[start(body)..end])
    }

    /// The shape of a constraint that [is spelled out](Constraint::is_spelled_out).
    pub fn as_written(constraint: &'c Constraint<'a>, bindings: &Bindings) -> Self {
        let mut shape = Self::default();
        for body in &constraint.bodies {
            let parts = body
                .items
                .iter()
                .filter_map(|item| if let Item::Part(part) = item { Some(part) } else { None });
            shape.parts.extend(parts.map(|part| (part, bindings.clone())));
            shape.ends.push(shape.parts.len());
        }
        shape
    }
}

/// Takes each part, and `None` at the end of each alternative.
type Take<'t, 'c, 'a> = dyn FnMut(Option<(&'c Part<'a>, &Bindings)>) + 't;

impl Evaluator<'_> {
    pub fn shape<'c, 'a>(
        &mut self,
        constraint: &'c Constraint<'a>,
        bindings: &Bindings,
    ) -> Outcome<Shape<'c, 'a>> {
        let mut shape = Shape::default();
        for body in &constraint.bodies {
            let before = shape.ends.len();
            self.unfold_body(body, bindings, &mut |part| match part {
                Some((part, bindings)) => shape.parts.push((part, bindings.clone())),
                None => shape.ends.push(shape.parts.len()),
            })?;
            shape.barren.extend((shape.ends.len() == before).then_some(body));
        }
        Ok(shape)
    }

    fn unfold_body<'c, 'a>(
        &mut self,
        body: &'c Body<'a>,
        bindings: &Bindings,
        take: &mut Take<'_, 'c, 'a>,
    ) -> Outcome<()> {
        let mut alternative = |this: &mut Self, bindings: &Bindings| {
            this.work.make(1)?;
            this.unfold(&body.items, bindings, take).map(|()| take(None))
        };
        match &body.loops {
            Some(loops) => self.each_binding(loops, bindings, &mut alternative),
            None => alternative(self, bindings),
        }
    }

    fn unfold<'c, 'a>(
        &mut self,
        items: &'c [Item<'a>],
        outer: &Bindings,
        take: &mut Take<'_, 'c, 'a>,
    ) -> Outcome<()> {
        let mut bindings = outer.clone();
        for item in items {
            match item {
                Item::Part(part) => {
                    self.work.make_text(part.length()).map(|()| take(Some((part, &bindings))))?
                }
                Item::Let(written) => bindings = self.bound(written, &bindings)?,
                Item::For(loops, items) => {
                    self.each_binding(loops, &bindings, &mut |this, bindings| {
                        this.unfold(items, bindings, take)
                    })?;
                }
                Item::If(branches) => {
                    let items = self.chosen(branches, &bindings)?;
                    self.unfold(items, &bindings, take)?;
                }
            }
        }
        Ok(())
    }

    /// Goes through the loops of a statement and makes nothing, so that one past the limits is refused before it has
    /// taken the memory. Other errors end the rehearsal, and are left for the statement itself to meet.
    pub fn rehearse(&mut self, placed: &Placed<'_>, bindings: &Bindings) -> Outcome<()> {
        let spent = self.work.spent;
        let outcome = self.count(std::slice::from_ref(placed), bindings);
        self.work.spent = spent;
        outcome.or_else(|fault| if fault.is_limit() { Err(fault) } else { Ok(()) })
    }

    fn count(&mut self, block: &[Placed<'_>], outer: &Bindings) -> Outcome<()> {
        let mut bindings = outer.clone();
        for Placed { statement, bytes } in block {
            match statement {
                Statement::For(loops, block) => {
                    self.each_binding(loops, &bindings, &mut |this, bindings| {
                        this.work.make(usize::from(block.is_empty()))?;
                        this.count(block, bindings)
                    })?
                }
                Statement::If(branches) => {
                    let block = self.chosen(branches, &bindings)?;
                    self.count(block, &bindings)?;
                }
                Statement::Let(written) => bindings = self.bound(written, &bindings)?,
                Statement::Constraint(constraint) if !constraint.is_spelled_out() => {
                    constraint
                        .bodies
                        .iter()
                        .try_for_each(|body| self.unfold_body(body, &bindings, &mut |_| {}))?;
                }
                _ => self.work.make_text(bytes.len())?,
            }
        }
        Ok(())
    }
}
