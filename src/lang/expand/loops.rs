//! The bindings of `NAME in LIST, … where TEST`, in the order of the lists.
//!
//! The whole test decides each binding. Before that, its parts narrow the search: an equality looks up the items of
//! its level in an index, and any other part is tried as soon as its variables have values.

use std::rc::Rc;

use super::bindings::Bindings;
use super::evaluate::Evaluator;
use super::fault::{BadCells, Fault, Outcome};
use super::index::merged;
use super::paths::head_of;
use super::value::List;
use super::work::node;
use crate::lang::expression::{Expression, Form, Loops, Relation};
use crate::lang::lexer::MAX_NESTING;

type Visit<'v, 'e> = dyn FnMut(&mut Evaluator<'e>, &Bindings) -> Outcome<()> + 'v;

/// What is done at each level. The parts of the test go by their places.
pub(super) struct Plan(Vec<Level>);

struct Level {
    name: Rc<str>,
    /// The parts whose last variable is this one.
    early_tests: Vec<usize>,
    /// The equalities with a side that depends on this variable alone, and which side that is.
    look_ups: Vec<(usize, usize)>,
}

fn conjuncts<'l, 'a>(loops: &'l Loops<'a>) -> &'l [Expression<'a>] {
    match loops.test.as_ref().map(Expression::bare) {
        Some(Expression { form: Form::And(tests), .. }) => tests,
        test => test.map_or(&[], std::slice::from_ref),
    }
}

fn sides<'l, 'a>(test: &'l Expression<'a>) -> Option<&'l [Expression<'a>; 2]> {
    if let Form::Comparison(Relation::Equal, sides) = &test.bare().form { Some(sides) } else { None }
}

/// An error in narrowing is left for the whole test to meet, where an earlier part may guard against it.
fn unless_limit<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    outcome.map(Some).or_else(|fault| if fault.is_limit() { Err(fault) } else { Ok(None) })
}

impl<'e> Evaluator<'e> {
    pub fn each_binding(
        &mut self,
        loops: &Loops<'_>,
        outer: &Bindings,
        visit: &mut Visit<'_, 'e>,
    ) -> Outcome<()> {
        let outcome = self.plan(loops, outer).and_then(|plan| self.descend(loops, &plan, 0, outer, visit));
        outcome.map_err(|fault| fault.at(&loops.bytes(), outer))
    }

    pub fn bindings(&mut self, loops: &Loops<'_>, outer: &Bindings) -> Outcome<Vec<Bindings>> {
        let mut all = Vec::new();
        self.each_binding(loops, outer, &mut |this, bindings| {
            all.push(bindings.clone());
            this.work.has_room_for(all.len())
        })?;
        Ok(all)
    }

    fn plan(&mut self, loops: &Loops<'_>, outer: &Bindings) -> Outcome<Rc<Plan>> {
        if let Some(plan) = self.work.plans.get(&node(loops)) {
            return Ok(Rc::clone(plan));
        } else if loops.levels.len() > MAX_NESTING {
            return Err(Fault::new(format!("a loop may have at most {MAX_NESTING} variables")));
        }
        let (mut levels, mut named) = (Vec::new(), outer.clone());
        for level in &loops.levels {
            // A loop over `[]` binds nothing, and is how `save` writes a body that cannot hold.
            if !matches!(&level.list.form, Form::List(items) if items.is_empty()) {
                self.vet_variable(level.name, &named).map_err(|mut fault| {
                    fault.place = Some((level.name.bytes(), outer.clone()));
                    fault
                })?;
            }
            let name: Rc<str> = level.name.text().into();
            named = named.with(Rc::clone(&name), super::Value::Truth(false), false)?;
            levels.push(Level { name, early_tests: Vec::new(), look_ups: Vec::new() });
        }
        let names: Vec<Rc<str>> = levels.iter().map(|level| Rc::clone(&level.name)).collect();
        let last_level = |expression: &Expression<'_>| {
            names.iter().rposition(|name| expression.has_word(&|word| head_of(&word.text()) == &**name))
        };
        for (place, test) in conjuncts(loops).iter().enumerate() {
            levels[last_level(test).unwrap_or(0)].early_tests.push(place);
            let Some(sides) = sides(test) else { continue };
            for side in 0..2 {
                let Some(own) =
                    last_level(&sides[side]).filter(|&own| Some(own) > last_level(&sides[1 - side]))
                else {
                    continue;
                };
                let is_other = |name: &str| name != &*names[own] && named.get(name).is_some();
                if !sides[side].has_word(&|word| is_other(head_of(&word.text()))) {
                    levels[own].look_ups.push((place, side));
                }
            }
        }
        let plan = Rc::new(Plan(levels));
        self.work.plans.insert(node(loops), Rc::clone(&plan));
        Ok(plan)
    }

    fn descend(
        &mut self,
        loops: &Loops<'_>,
        plan: &Plan,
        depth: usize,
        outer: &Bindings,
        visit: &mut Visit<'_, 'e>,
    ) -> Outcome<()> {
        let (level, list) = (&plan.0[depth], self.list(&loops.levels[depth].list, outer)?);
        let narrowed = self.looked_up(loops, level, &list, outer)?;
        let count = narrowed.as_ref().map_or(list.len(), Vec::len);
        self.work.spend(count)?;
        let mut bad_cells = BadCells::default();
        for index in 0..count {
            let item = list.get(narrowed.as_ref().map_or(index, |positions| positions[index]));
            let bindings = outer.with(Rc::clone(&level.name), item, true)?;
            let outcome = if depth + 1 == plan.0.len() {
                let holds = loops.test.as_ref().map_or(Ok(true), |test| self.holds(test, &bindings));
                holds.and_then(|holds| if holds { visit(self, &bindings) } else { Ok(()) })
            } else if self.may_hold(loops, level, &bindings)? {
                self.descend(loops, plan, depth + 1, &bindings, visit)
            } else {
                Ok(())
            };
            if bad_cells.tolerate(outcome)?.is_none() {
                self.work.spend(FAULT_STEPS)?;
            }
        }
        bad_cells.finish()
    }

    fn may_hold(&mut self, loops: &Loops<'_>, level: &Level, bindings: &Bindings) -> Outcome<bool> {
        for &place in &level.early_tests {
            match unless_limit(self.holds(&conjuncts(loops)[place], bindings))? {
                Some(true) => {}
                Some(false) => return Ok(false),
                None => self.work.spend(FAULT_STEPS)?,
            }
        }
        Ok(true)
    }

    /// The positions that the most selective equality leaves; `None` for all.
    fn looked_up(
        &mut self,
        loops: &Loops<'_>,
        level: &Level,
        list: &List,
        outer: &Bindings,
    ) -> Outcome<Option<Vec<usize>>> {
        let mut probes = smallvec::SmallVec::<[_; 2]>::new();
        for &(place, side) in &level.look_ups {
            let Some(sides) = sides(&conjuncts(loops)[place]) else { continue };
            let mut key = |this: &mut Self, item| {
                this.value(&sides[side], &outer.with(Rc::clone(&level.name), item, true)?)
            };
            if let Some(index) = self.index_of(list, node(&sides[side]), &mut key)? {
                probes
                    .extend(unless_limit(self.value(&sides[1 - side], outer))?.map(|wanted| (index, wanted)));
            }
        }
        let candidates = probes.iter().filter_map(|(index, wanted)| self.candidates(index, wanted));
        Ok(candidates
            .min_by_key(|runs| runs.iter().map(|run| run.len()).sum::<usize>())
            .map(|runs| merged(&runs)))
    }
}

/// What it costs to word an error that is then passed over.
const FAULT_STEPS: usize = 20;
