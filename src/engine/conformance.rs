//! Holds a theory statement against its spec, so that theories read only well-formed ones.

use rustc_hash::FxHashMap;

use super::MAX_NAME_BYTES;
use crate::model::{Decimal, Problem, Statement, Value};
use crate::theory::{Kind, StatementError, StatementSpec};

/// The names that declarations introduced, each with the index of its declaration.
#[derive(Clone, Default)]
pub(super) struct Namespaces(FxHashMap<&'static str, FxHashMap<String, usize>>);

impl Namespaces {
    /// A namespace that has this name.
    pub fn holding(&self, name: &str) -> Option<&'static str> {
        self.0.iter().filter(|(_, names)| names.contains_key(name)).map(|(namespace, _)| *namespace).min()
    }

    pub fn contains(&self, namespace: &str, name: &str) -> bool {
        self.0.get(namespace).is_some_and(|names| names.contains_key(name))
    }

    /// In the order of their declaration.
    pub fn names(&self, namespace: &str) -> Vec<&str> {
        let mut names: Vec<(usize, &str)> =
            self.0.get(namespace).into_iter().flatten().map(|(n, i)| (*i, &**n)).collect();
        names.sort();
        names.into_iter().map(|(_, name)| name).collect()
    }

    pub fn record(&mut self, statement: &Statement, spec: &StatementSpec, declaration: usize) {
        for field in &spec.fields {
            let (namespace, names) = match (&field.kind, statement.get(field.name)) {
                (Kind::Declares(namespace) | Kind::Redeclares(namespace), Some(Value::Name(name))) => {
                    (namespace, vec![name])
                }
                (Kind::Arrow(namespace) | Kind::TwoWayArrow(namespace), Some(Value::Arrow(arrow))) => {
                    (namespace, vec![&arrow.from, &arrow.to])
                }
                _ => continue,
            };
            for name in names {
                self.0.entry(namespace).or_default().entry(name.clone()).or_insert(declaration);
            }
        }
    }

    pub fn truncate(&mut self, declarations: usize) {
        self.0.values_mut().for_each(|names| names.retain(|_, index| *index < declarations));
    }

    pub fn conform(
        &self,
        statement: &Statement,
        spec: &StatementSpec,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        if let Some((name, _)) =
            statement.fields().find(|(name, _)| spec.fields.iter().all(|field| field.name != *name))
        {
            return Err(StatementError::at(name, format!("`{}` has no `{name}`", spec.keyword)));
        }
        for field in &spec.fields {
            match statement.get(field.name) {
                Some(value) => (self.conform_value(field.name, value, &field.kind, problem))
                    .map_err(|message| StatementError::at(field.name, message))?,
                None if field.required => {
                    return Err(StatementError::at(
                        field.name,
                        format!("`{}` needs `{}`", spec.keyword, field.name),
                    ));
                }
                None => {}
            }
        }
        Ok(())
    }

    fn conform_value(
        &self,
        field: &str,
        value: &Value,
        kind: &Kind,
        problem: &Problem,
    ) -> Result<(), String> {
        match (kind, value) {
            (Kind::Event, Value::Event(event)) if problem.moment_time(*event).is_some() => {
                Err(format!("`{field}` cannot be a moment"))
            }
            (Kind::Event, Value::Event(event)) if event.index() < problem.events().len() => Ok(()),
            (Kind::Task, Value::Task(task)) if task.index() < problem.tasks().len() => Ok(()),
            (_, Value::Quantity(quantity)) if !quantity.is_in_range() => {
                Err(format!("`{field}` is larger than 10^15"))
            }
            (Kind::Quantity(_) | Kind::Limit(_) | Kind::Moment, Value::Quantity(quantity))
                if *quantity < Decimal::ZERO =>
            {
                Err(format!("`{field}` cannot be negative"))
            }
            (Kind::Quantity(_) | Kind::Signed(_) | Kind::Limit(_) | Kind::Moment, Value::Quantity(_))
            | (Kind::Limit(_), Value::Unlimited) => Ok(()),
            (Kind::Declares(namespace), Value::Name(name)) if self.contains(namespace, name) => {
                Err(format!("{namespace} `{name}` is already declared"))
            }
            (Kind::Refers(namespace), Value::Name(name)) if !self.contains(namespace, name) => {
                Err(format!("unknown {namespace} `{name}`"))
            }
            (Kind::Word | Kind::Declares(_) | Kind::Redeclares(_) | Kind::Refers(_), Value::Name(name)) => {
                vet_name(name)
            }
            (Kind::Arrow(_), Value::Arrow(arrow)) if arrow.both_ways => {
                Err("this goes one way: write `->`".to_owned())
            }
            (Kind::Arrow(_) | Kind::TwoWayArrow(_), Value::Arrow(arrow)) => {
                vet_name(&arrow.from).and(vet_name(&arrow.to))
            }
            (Kind::List(inner), Value::List(values)) => {
                values.iter().try_for_each(|value| self.conform_value(field, value, inner, problem))
            }
            _ => Err(format!("`{field}` holds the wrong kind of value, or an unknown id")),
        }
    }
}

pub(super) fn vet_name(name: &str) -> Result<(), String> {
    match name.len() {
        0 => Err("a name cannot be empty".to_owned()),
        1..=MAX_NAME_BYTES => Ok(()),
        _ => Err(format!("a name may have at most {MAX_NAME_BYTES} bytes")),
    }
}
