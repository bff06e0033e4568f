//! Queries, scopes and the other commands.

use std::path::{Path, PathBuf};

use super::terms::Named;
use super::{Lowering, Request};
use crate::lang::expand::head_of;
use crate::lang::keywords::{self, Verb};
use crate::lang::names::{brief, unquoted};
use crate::lang::script::{Change, Command, View};
use crate::lang::syntax::{Argument, Call, Name, Term};
use crate::model::{ConstraintId, EventId, Goal};

const MOST_ALTERNATIVES: u64 = 1_000_000;
/// How many `alternatives` lists when it is given no number.
const USUAL_ALTERNATIVES: usize = 5;

impl Lowering<'_, '_> {
    pub(super) fn command<'p, 't>(&mut self, call: &Call<'_>) -> Option<Request<'p, 't>> {
        let verb = keywords::find(call.keyword.raw)?.verb?;
        let argument = match &call.arguments[..] {
            _ if verb == Verb::Set => return self.set(call).map(Request::Command),
            [Argument { key: None, value: Term::Name(word) }, Argument { key: None, value: table }]
                if verb == Verb::Show && word.is("table") =>
            {
                return self.table_named(table).map(|table| Request::Command(Command::ShowTable(table)));
            }
            [] => None,
            [Argument { key: None, value }] => Some(value),
            _ => return self.misused(call),
        };
        let command = match (verb, argument) {
            (Verb::Push, None) => return self.scope(Change::Push),
            (Verb::Pop, None) => return self.scope(Change::Pop(1)),
            (Verb::Pop, Some(count)) => {
                let count = self.count(count, 0..=u32::MAX.into())?;
                return self.scope(Change::Pop(count as usize));
            }
            (Verb::Reset, None) => return self.scope(Change::Reset),
            (
                Verb::Include | Verb::Baseline | Verb::Save | Verb::Chart | Verb::Report,
                Some(Term::Name(file)),
            ) if self.seems_computed(*file) => {
                return self.fail(
                    file.bytes(),
                    "a file's name is written out, and is never computed",
                    "if it is called so, put it in double quotes".to_owned(),
                );
            }
            (Verb::Include, Some(&Term::Name(file))) => return Some(Request::Include(self.path(file))),
            (Verb::Check, None) => Command::Solve(Goal::Check),
            (Verb::Minimize, None) => Command::Solve(Goal::Cost),
            (Verb::Minimize, Some(name)) => Command::Solve(self.goal(name)?),
            (Verb::Maximize, Some(name)) => Command::Solve(self.latest(name)?),
            (Verb::Explain, None) => Command::Explain,
            (Verb::Why, Some(&Term::Name(word))) if word.is("makespan") && self.is_free(word) => {
                Command::WhyMakespan
            }
            (Verb::Why, Some(label)) => Command::Why(
                self.priced(label, "`why` is for soft constraints; `explain` shows hard ones that conflict")?,
            ),
            (Verb::Repair, None) => Command::Repair(None),
            (Verb::Repair, Some(label)) => Command::Repair(Some(
                self.priced(label, "`repair` alone lists the changes that give the hard constraints a plan")?,
            )),
            (Verb::Alternatives, None) => Command::Alternatives(USUAL_ALTERNATIVES),
            (Verb::Alternatives, Some(count)) => {
                Command::Alternatives(self.count(count, 1..=MOST_ALTERNATIVES)? as usize)
            }
            (Verb::Show, None) => Command::Show(View::Problem),
            (Verb::Show, Some(Term::Name(word))) if word.is("table") => {
                return self.fail(
                    word.bytes(),
                    "`show table` needs a name",
                    "for example: show table orders".to_owned(),
                );
            }
            (Verb::Show, Some(&Term::Name(name))) => {
                Command::Show(self.choose("thing to show", name, &View::NAMES)?)
            }
            (Verb::Baseline, Some(&Term::Name(file))) => Command::Baseline(self.path(file)),
            (Verb::Save, Some(&Term::Name(file))) => Command::Save(self.path(file)),
            (Verb::Chart, None) => Command::Show(View::Chart),
            (Verb::Chart, Some(&Term::Name(file))) => Command::Chart(self.path(file)),
            (Verb::Report, Some(&Term::Name(file))) => Command::Report(self.path(file)),
            (Verb::Help, None) => Command::Help(None),
            (Verb::Help, Some(&Term::Name(topic))) => {
                Command::Help(Some(brief(&topic.text(), 60).to_lowercase()))
            }
            (Verb::Quit, None) => Command::Quit,
            _ => return self.misused(call),
        };
        Some(Request::Command(command))
    }

    pub(super) fn misused<T>(&mut self, call: &Call<'_>) -> Option<T> {
        let keyword = keywords::find(call.keyword.raw)?;
        let fault = if call.arguments.is_empty() { "needs an argument" } else { "does not take this" };
        let help = format!("for example: {}", keyword.examples.join("; "));
        self.fail(call.bytes(), format!("`{}` {fault}", keyword.word), help)
    }

    fn scope<T>(&mut self, change: Change) -> Option<T> {
        self.apply(change, self.bytes.clone());
        None
    }

    /// One of a few words.
    pub(super) fn choose<T: Copy>(&mut self, what: &str, word: Name<'_>, choices: &[(&str, T)]) -> Option<T> {
        if let Some(&(_, choice)) = choices.iter().find(|(spelling, _)| word.is(spelling)) {
            return Some(choice);
        }
        let words: Vec<&str> = choices.iter().map(|&(spelling, _)| spelling).collect();
        let help =
            self.log.suggest(word.raw, words.clone()).unwrap_or(format!("choose from {}", words.join(", ")));
        self.fail(word.bytes(), format!("unknown {what} `{}`", brief(word.raw, 40)), help)
    }

    /// An event that is itself called `makespan` is written in quotes. One called `changes` hides that goal.
    fn goal(&mut self, term: &Term<'_>) -> Option<Goal> {
        let name = self.name_in(term, "a goal")?;
        let word = self.name_at(name.bytes.clone());
        let is_event = word.raw != "makespan" && self.stage.view().problem().find_event(&name.text).is_some();
        match word {
            _ if is_event => {}
            _ if word.is("makespan") => return Some(Goal::Makespan),
            _ if word.is("cost") => return Some(Goal::Cost),
            _ if word.is("changes") => return Some(Goal::Changes),
            _ if let help @ Some(_) = self.log.suggest(word.raw, ["makespan", "changes"]) => {
                return self.unknown("event", &name, help);
            }
            _ => {}
        }
        self.goal_event(&name).map(Goal::Event)
    }

    fn latest(&mut self, term: &Term<'_>) -> Option<Goal> {
        let name = self.name_in(term, "an event")?;
        let word = self.name_at(name.bytes.clone());
        let is_event = self.stage.view().problem().find_event(&name.text).is_some();
        if !is_event && (word.is("makespan") || word.is("cost")) {
            let help = "name an event, as in `maximize lift.start`; to get the most done, make tasks soft and `minimize`";
            return self.fail(
                name.bytes,
                format!("`maximize` takes an event, not the {}", word.raw),
                help.to_owned(),
            );
        }
        self.goal_event(&name).map(Goal::Latest)
    }

    /// Whether no label and no variable is called so.
    fn is_free(&mut self, word: Name<'_>) -> bool {
        let solver = self.stage.view();
        solver.problem().find_constraint(word.raw).is_none()
            && solver.definition(word.raw).is_none()
            && self.bindings.get(word.raw).is_none()
    }

    fn goal_event(&mut self, name: &Named<'_>) -> Option<EventId> {
        let help = "declare an event of your own, bound it by this one with `time`, and make that the goal";
        self.lasting_event(name, "a goal", help)
    }

    fn priced(&mut self, label: &Term<'_>, help: &str) -> Option<ConstraintId> {
        let constraint = self.labelled(label)?;
        let asked = self.stage.view().problem().constraint(constraint);
        if asked.weight().is_some() || asked.rate().is_some() {
            return Some(constraint);
        }
        let message = format!("`{}` is hard, so every plan keeps it", brief(asked.name(), 60));
        self.fail(label.bytes(), message, help.to_owned())
    }

    /// Whether a path looks like the use of a loop's variable, as in `include o.file`.
    pub(super) fn seems_computed(&mut self, file: Name<'_>) -> bool {
        let is_bound = self.bindings.get(head_of(file.raw)).is_some_and(|binding| binding.is_loop);
        is_bound || file.raw.starts_with('(') && self.has_variables()
    }

    /// A path in a file is relative to that file.
    pub(super) fn path(&self, file: Name<'_>) -> PathBuf {
        let written = unquoted(file.raw);
        if let Some((rest, home)) = written.strip_prefix("~/").zip(std::env::home_dir()) {
            return home.join(rest);
        }
        Path::new(self.source.title()).parent().unwrap_or(Path::new("")).join(&*written)
    }
}
