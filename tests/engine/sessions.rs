//! Random command sequences on one solver. What it remembers must never change an answer.

use std::fmt;

use gcdo::{Goal, Search};

use crate::support::judge::{Question, Reference, ask};
use crate::support::layout::{STYLES, Style};
use crate::support::model::{Link, Model, Number, Rule, Task};
use crate::support::random::Generator;
use crate::support::settings::Settings;
use crate::support::{Case, Finding, SEARCHES, families, hold, seeds};

/// A command picks a rule by a number that is taken modulo the candidates, so that it still makes
/// sense after an earlier command is shrunk away.
#[derive(Clone)]
enum Command {
    Event,
    Task(Task),
    Link(Link),
    Resource(Number),
    Add(Rule),
    Retract(usize),
    Push,
    Pop(usize),
    Reset,
    Set(Settings),
    Ask { question: Question, work_limit: Option<u64> },
}

/// What the solver should hold.
#[derive(Default)]
struct State {
    model: Model,
    scopes: Vec<Model>,
}

impl State {
    fn apply(&mut self, command: &Command) {
        let model = &mut self.model;
        match *command {
            Command::Event => model.events += 1,
            Command::Task(task) => model.add_task(task),
            Command::Link(link) => model.links.push(link),
            Command::Resource(capacity) => model.resources.push(capacity),
            Command::Add(ref rule) => model.rules.push(rule.clone()),
            Command::Retract(pick) => {
                let mut live: Vec<_> =
                    model.rules.iter_mut().filter(|rule| rule.live && rule.task.is_none()).collect();
                if let Some(index) = pick.checked_rem(live.len()) {
                    live[index].live = false;
                }
            }
            Command::Push => self.scopes.push(model.clone()),
            Command::Pop(count) => *model = self.scopes.split_off(self.scopes.len() - count).remove(0),
            Command::Reset => *self = Self::default(),
            Command::Set(_) | Command::Ask { .. } => {}
        }
    }

    fn resolve(&self, question: Question) -> Question {
        let (Question::Why(pick), softs) = (question, self.model.softs()) else { return question };
        pick.checked_rem(softs.len()).map_or(Question::Explain, |index| Question::Why(softs[index]))
    }
}

#[derive(Clone)]
struct Session {
    start: Model,
    commands: Vec<Command>,
    plugin: Option<Style>,
}

impl Session {
    /// `most` is the number of events and of live rules that the model may grow to.
    fn random(generator: &mut Generator, start: Model, searches: &[Search], most: (usize, usize)) -> Self {
        let mut state = State { model: start.clone(), scopes: Vec::new() };
        let mut commands = Vec::new();
        while commands.len() < 40 {
            let mut scratch = state.model.clone();
            let has_room =
                scratch.rules.iter().filter(|rule| rule.live && rule.task.is_none()).count() < most.1;
            let search = *generator.random.choice(searches).unwrap();
            let command = match generator.random.u8(..100) {
                _ if commands.is_empty() => Command::Set(Settings::stressed(search, &mut generator.random)),
                _ if scratch.resources.is_empty() => {
                    generator.resource(&mut scratch);
                    Command::Resource(scratch.resources[0])
                }
                _ if scratch.events < 3 => Command::Event,
                0..4 if scratch.events < most.0 => Command::Event,
                4..7 => {
                    generator.task(&mut scratch);
                    let Some(&task) = scratch.tasks.get(state.model.tasks.len()) else { continue };
                    Command::Task(task)
                }
                7..15 => {
                    generator.link(&mut scratch);
                    let Some(&link) = scratch.links.get(state.model.links.len()) else { continue };
                    Command::Link(link)
                }
                15..36 if has_room => Command::Add(generator.rule(&scratch)),
                36..43 => Command::Retract(generator.random.usize(..1000)),
                43..52 => Command::Push,
                52..62 if !state.scopes.is_empty() => {
                    Command::Pop(generator.random.usize(1..=state.scopes.len()))
                }
                62 if generator.random.u8(..4) == 0 => Command::Reset,
                63..67 => Command::Set(Settings::stressed(search, &mut generator.random)),
                67.. => question(generator, &scratch),
                _ => continue,
            };
            state.apply(&command);
            commands.push(command);
        }
        Self { start, commands, plugin: None }
    }

    fn run(&self, references: &[Reference]) -> Finding {
        let mut state = State { model: self.start.clone(), scopes: Vec::new() };
        let mut solver =
            Settings { plugin: self.plugin, ..Settings::of(Search::Auto) }.solver(&self.start)?;
        for (step, command) in self.commands.iter().enumerate() {
            let before = state.model.clone();
            state.apply(command);
            match *command {
                Command::Push => solver.push(),
                Command::Pop(count) => solver.pop(count)?,
                Command::Reset => solver.reset(),
                Command::Set(settings) => settings.apply(&mut solver),
                Command::Ask { question, work_limit } => {
                    solver.options_mut().work_limit = work_limit;
                    ask(&mut solver, &state.model, state.resolve(question), references)
                        .map_err(|error| format!("step {step}: {error}"))?;
                }
                _ => state.model.extend(&before, &mut solver)?,
            }
        }
        Ok(())
    }
}

fn question(generator: &mut Generator, model: &Model) -> Command {
    let question = match generator.random.u8(..10) {
        0 => Question::Explain,
        1 => Question::Why(generator.random.usize(..1000)),
        2 => Question::Alternatives(generator.random.usize(1..4)),
        _ => Question::Solve(generator.goal(model)),
    };
    let (random, bits) = (&mut generator.random, 4 + model.events.min(12) / 2);
    let reach = 1 << random.usize(1..=bits);
    Command::Ask { question, work_limit: (random.u8(..4) == 0).then(|| random.u64(..reach)) }
}

impl Case for Session {
    fn size(&self) -> usize {
        self.start.size() + self.commands.len()
    }

    fn without(&self, part: usize) -> Option<Self> {
        let mut smaller = self.clone();
        match part.checked_sub(self.start.size()) {
            None => smaller.start = self.start.without(part)?,
            Some(last) if last + 1 == self.commands.len() => _ = smaller.commands.pop(),
            Some(step) => match smaller.commands.remove(step) {
                Command::Add(_)
                | Command::Retract(_)
                | Command::Link(_)
                | Command::Set(_)
                | Command::Ask { .. } => {}
                _ => return None,
            },
        }
        Some(smaller)
    }
}

impl fmt::Display for Session {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "# plugin: {:?}\n{}", self.plugin, self.start)?;
        let mut state = State { model: self.start.clone(), scopes: Vec::new() };
        for (step, command) in self.commands.iter().enumerate() {
            let before = state.model.clone();
            state.apply(command);
            match *command {
                Command::Push => writeln!(out, "push")?,
                Command::Pop(count) => writeln!(out, "pop {count}")?,
                Command::Reset => writeln!(out, "reset")?,
                Command::Set(settings) => writeln!(out, "# {settings:?}")?,
                Command::Ask { question, work_limit } => {
                    let text = match state.resolve(question) {
                        Question::Solve(Goal::Check) => "check".to_owned(),
                        Question::Solve(Goal::Makespan) => "minimize makespan".to_owned(),
                        Question::Solve(Goal::Event(event)) => {
                            format!("minimize {}", before.name('e', event.index()))
                        }
                        Question::Solve(_) => "minimize".to_owned(),
                        Question::Explain => "explain".to_owned(),
                        Question::Why(rule) => format!("why {}", before.name('c', rule)),
                        Question::Alternatives(count) => format!("alternatives {count}"),
                    };
                    writeln!(out, "{text}  # step {step}, work limit {work_limit:?}")?;
                }
                _ => state.model.write_since(&before, out)?,
            }
        }
        Ok(())
    }
}

fn hold_small(seed: u64, mut generator: Generator, plugin: Option<Style>) {
    let start = generator.model(4, 5);
    let searches = [&SEARCHES[..], &[Search::Learning; 3]].concat();
    let session = Session { plugin, ..Session::random(&mut generator, start, &searches, (5, 8)) };
    let fresh = Reference::FreshSolver(Settings { plugin, ..Settings::of(Search::Auto) });
    hold(seed, session, |session| session.run(&[Reference::Enumeration, fresh]));
}

#[test]
fn small_sessions_agree_with_enumeration_and_a_fresh_solver() {
    seeds(150).for_each(|seed| hold_small(seed, Generator::new(seed), None));
}

#[test]
fn sessions_with_a_plugin_agree_with_enumeration_and_a_fresh_solver() {
    for seed in seeds(75) {
        hold_small(seed, Generator::new(seed).with_plugin(), Some(STYLES[seed as usize % STYLES.len()]));
    }
}

/// These are large enough for restarts, deletions and learned clauses that outlive a query.
#[test]
fn larger_sessions_agree_with_a_fresh_solver() {
    for seed in seeds(36) {
        let mut generator = Generator::new(seed);
        generator.hard_share = 2;
        let start = match seed % 6 {
            0 => generator.model(12, 20),
            family => {
                generator.use_whole_numbers();
                let random = &mut generator.random;
                match family {
                    1 => families::job_shop(random, 4, 3),
                    2 => families::project_with_lags(random, 7),
                    3 => families::optional_tasks(random, 7),
                    4 => families::congested(random, 7),
                    _ => families::disjunctive(random, 5),
                }
            }
        };
        let session = Session::random(&mut generator, start, &[Search::Learning, Search::Auto], (30, 60));
        hold(seed, session, |session| session.run(&[Reference::FreshSolver(Settings::of(Search::Learning))]));
    }
}
