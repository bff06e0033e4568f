//! The registered theories: their keywords, and instances that have read the current problem.

use std::sync::Arc;

use crate::error::Error;
use crate::model::{ConstraintId, Mark, Problem, Statement};
use crate::theories::{network::Network, resource::Resources, stock::Stocks, temporal::Temporal};
use crate::theory::{Kind, StatementError, StatementSpec, Theory};

/// The words that the language itself begins statements with, or reserves.
const BUILT_IN: [&str; 27] = [
    "event",
    "task",
    "prec",
    "time",
    "horizon",
    "soft",
    "or",
    "in",
    "inf",
    "check",
    "minimize",
    "minimise",
    "push",
    "pop",
    "retract",
    "reset",
    "explain",
    "why",
    "alternatives",
    "show",
    "set",
    "include",
    "help",
    "quit",
    "exit",
    "save",
    "chart",
];

/// The keywords of built-in theories that a plugin may claim for itself. A plugin may be older than they are.
const YIELDING: [&str; 5] = ["close", "setup", "stock", "give", "take"];

type Factory = Arc<dyn Fn() -> Box<dyn Theory> + Send + Sync>;

/// What does not change with the problem. Theories go by their index.
#[derive(Clone, Default)]
pub(super) struct Catalogue {
    factories: Vec<(&'static str, Factory)>,
    /// Built-in theories may have several for one keyword, with different items.
    specs: Vec<(usize, StatementSpec)>,
    built_in: usize,
}

impl Catalogue {
    pub fn specs(&self) -> impl Iterator<Item = &StatementSpec> {
        self.specs.iter().map(|(_, spec)| spec)
    }

    pub fn theory_count(&self) -> usize {
        self.factories.len()
    }

    /// The theory that claims a statement, and its spec.
    pub fn find(&self, statement: &Statement) -> Option<(usize, &StatementSpec)> {
        let mut namesakes = self.specs.iter().filter(|(_, spec)| spec.keyword == statement.keyword());
        let (first, second) = (namesakes.next()?, namesakes.next());
        let fitting = second.and_then(|second| {
            [first, second].into_iter().chain(namesakes).find(|(_, spec)| spec.fits(statement))
        });
        let (theory, spec) = fitting.unwrap_or(first);
        Some((*theory, spec))
    }

    pub fn is_built_in(&self, theory: usize) -> bool {
        theory < self.built_in
    }

    pub fn plugin_keywords(&self) -> Vec<&'static str> {
        self.specs
            .iter()
            .filter(|(theory, _)| !self.is_built_in(*theory))
            .map(|(_, spec)| spec.keyword)
            .collect()
    }

    /// A new instance of one theory that has read nothing.
    pub fn blank(&self, theory: usize) -> Box<dyn Theory> {
        (self.factories[theory].1)()
    }

    /// A new instance of one theory that has read the problem.
    fn build(&self, theory: usize, problem: &Problem) -> Result<Box<dyn Theory>, Error> {
        let (name, factory) = &self.factories[theory];
        let mut instance = factory();
        let declarations = problem.declarations().iter().map(|statement| (statement, None));
        let constraints =
            problem.all_constraints().flat_map(|(id, c)| c.statements().map(move |s| (s, Some(id))));
        for (statement, owner) in declarations.chain(constraints) {
            if self.find(statement).is_some_and(|(claimant, _)| claimant == theory) {
                instance.read(statement, owner, problem).map_err(|error| Error::FaultyTheory {
                    theory: name,
                    fault: format!("it refused a statement that it had accepted before: {error}"),
                })?;
            }
        }
        Ok(instance)
    }

    pub fn build_all(&self, problem: &Problem) -> Result<Vec<Box<dyn Theory>>, Error> {
        (0..self.factories.len()).map(|theory| self.build(theory, problem)).collect()
    }

    fn vet(&self, spec: &StatementSpec, earlier: &[StatementSpec]) -> Result<(), String> {
        let is_word = |word: &str| {
            word.starts_with(char::is_alphabetic)
                && word.chars().all(|c| !c.is_uppercase() && (c.is_alphanumeric() || c == '_'))
        };
        let keyword = spec.keyword;
        let is_claimed = |(theory, other): &&(usize, StatementSpec)| {
            other.keyword == keyword && !(self.is_built_in(*theory) && YIELDING.contains(&keyword))
        };
        if let Some(&(theory, _)) = self.specs.iter().find(is_claimed) {
            return Err(format!(
                "theory `{}` claims the keyword `{keyword}` already",
                self.factories[theory].0
            ));
        }
        if BUILT_IN.contains(&keyword) {
            return Err(format!("the language claims the keyword `{keyword}` already"));
        }
        if earlier.iter().any(|other| other.keyword == keyword) {
            return Err(format!("it claims the keyword `{keyword}` twice"));
        }
        if let Some(word) =
            spec.fields.iter().map(|field| field.name).chain([keyword]).find(|word| !is_word(word))
        {
            return Err(format!("`{word}` is not a lower-case word"));
        }
        for (index, field) in spec.fields.iter().enumerate() {
            let writable = match &field.kind {
                Kind::Declares(_) | Kind::Redeclares(_) => spec.is_declaration,
                Kind::Arrow(_) | Kind::TwoWayArrow(_) => field.is_item,
                Kind::List(inner) => {
                    !field.is_item
                        && !matches!(
                            **inner,
                            Kind::List(_)
                                | Kind::Arrow(_)
                                | Kind::TwoWayArrow(_)
                                | Kind::Declares(_)
                                | Kind::Redeclares(_)
                                | Kind::Moment
                        )
                }
                _ => true,
            };
            if !writable || spec.fields[..index].iter().any(|other| other.name == field.name) {
                return Err(format!(
                    "`{keyword}` cannot have the field `{}` there, or has it twice",
                    field.name
                ));
            }
        }
        Ok(())
    }
}

pub(super) struct Registry {
    pub catalogue: Catalogue,
    /// `None` where a `pop` made the instance stale.
    instances: Vec<Option<Box<dyn Theory>>>,
}

impl Registry {
    pub fn built_in() -> Self {
        let mut registry = Self { catalogue: Catalogue::default(), instances: Vec::new() };
        registry.add(Arc::new(|| Box::new(Temporal)));
        registry.add(Arc::new(|| Box::new(Network::default())));
        registry.add(Arc::new(|| Box::new(Resources::default())));
        registry.add(Arc::new(|| Box::new(Stocks::default())));
        registry.catalogue.built_in = registry.instances.len();
        registry
    }

    /// The same theories, with no instances yet.
    pub fn fork(&self) -> Self {
        Self { catalogue: self.catalogue.clone(), instances: self.instances.iter().map(|_| None).collect() }
    }

    fn add(&mut self, factory: Factory) {
        let instance = factory();
        self.catalogue
            .specs
            .extend(instance.statements().into_iter().map(|spec| (self.instances.len(), spec)));
        self.catalogue.factories.push((instance.name(), factory));
        self.instances.push(Some(instance));
    }

    pub fn register(&mut self, factory: Factory, problem: &Problem) -> Result<(), Error> {
        let instance = factory();
        let specs = instance.statements();
        (0..specs.len())
            .try_for_each(|index| self.catalogue.vet(&specs[index], &specs[..index]))
            .map_err(|fault| Error::FaultyTheory { theory: instance.name(), fault })?;
        let is_taken_over = |keyword: &str| specs.iter().any(|spec| spec.keyword == keyword);
        let statements = problem.all_constraints().flat_map(|(_, constraint)| constraint.statements());
        if let Some(used) =
            problem.declarations().iter().chain(statements).find(|s| is_taken_over(s.keyword()))
        {
            let fault = format!("the problem has a built-in `{}` already: register it first", used.keyword());
            return Err(Error::FaultyTheory { theory: instance.name(), fault });
        }
        self.catalogue.specs.retain(|(_, spec)| !is_taken_over(spec.keyword));
        self.add(factory);
        Ok(())
    }

    /// Has a theory read a statement that is not yet in the problem.
    pub fn read(
        &mut self,
        theory: usize,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<Result<(), StatementError>, Error> {
        let instance = match &mut self.instances[theory] {
            Some(instance) => instance,
            stale => stale.insert(self.catalogue.build(theory, problem)?),
        };
        Ok(instance.read(statement, owner, problem))
    }

    /// Makes a theory drop the constraints from `first` on.
    pub fn forget(&mut self, theory: usize, first: ConstraintId) {
        self.instances[theory].take_if(|instance| !instance.forget(first));
    }

    /// Makes the theories drop what `problem` holds beyond `mark`.
    pub fn truncate(&mut self, problem: &Problem, mark: Mark) {
        let claimant = |statement: &Statement| self.catalogue.find(statement).map(|(theory, _)| theory);
        for theory in problem.declarations()[mark.declarations..].iter().filter_map(claimant) {
            self.instances[theory] = None;
        }
        let popped = (mark.constraints..problem.all_constraints().len())
            .map(|i| problem.constraint(ConstraintId::new(i)));
        let affected: std::collections::BTreeSet<usize> =
            popped.flat_map(|c| c.statements()).filter_map(claimant).collect();
        for theory in affected {
            self.forget(theory, ConstraintId::new(mark.constraints));
        }
    }

    /// Lends the instances out. If they never come back, new ones are built.
    pub fn take(&mut self, problem: &Problem) -> Result<Vec<Box<dyn Theory>>, Error> {
        let instances = self.instances.iter_mut().enumerate();
        instances
            .map(|(theory, slot)| slot.take().map_or_else(|| self.catalogue.build(theory, problem), Ok))
            .collect()
    }

    pub fn put_back(&mut self, instances: Vec<Box<dyn Theory>>) {
        self.instances = instances.into_iter().map(Some).collect();
    }
}
