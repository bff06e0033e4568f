//! Checks a whole script, includes and loops and all, before any of its commands runs.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::diagnostic::{Diagnostic, ScriptError};
use super::expand::{Bindings, List, Value, Work, variable};
use super::files::{MAX_INPUT_BYTES, read_file, too_large, translate};
use super::inputs::{Inputs, Supply};
use super::keywords::Vocabulary;
use super::lexer::MAX_NESTING;
use super::lower::{Log, Lowering, Request};
use super::naming::Namer;
use super::parse::{Cursor, Parsed};
use super::script::{Command, Script};
use super::stage::Stage;
use super::syntax::{Placed, Statement};
use super::write;
use crate::engine::Solver;
use crate::import::Reading;
use crate::model::{Goal, Origin, Source};
use crate::theory::StatementSpec;

const MAX_INCLUDE_DEPTH: usize = 32;
const MAX_INCLUDES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The commands will be run.
    Run,
    /// Only the problem at the end is wanted.
    Inspect,
    /// Likewise, and the script may name no file to be read.
    Embed,
}

/// Checks a script and starts on its changes. On an error the solver is as it was.
pub(crate) fn prepare(
    solver: &mut Solver,
    source: Arc<Source>,
    inputs: &Inputs,
    purpose: Purpose,
) -> Result<Script, ScriptError> {
    solver.atomically(|solver| {
        let mut loader = Loader {
            specs: solver.specs().cloned().collect(),
            vocabulary: &Vocabulary::of(solver),
            work: Work::new(solver.canceller()),
            stage: Stage::new(solver),
            log: Log::default(),
            supply: Supply::new(inputs, purpose != Purpose::Embed),
            purpose,
            open: Vec::new(),
            bindings: Bindings::default(),
            open_blocks: 0,
            has_ended: false,
            saved: FxHashMap::default(),
            includes: 0,
            bytes_read: 0,
            last_goal: None,
            warnings: Vec::new(),
        };
        loader.read(source, None);
        let Loader { stage: Stage { steps, .. }, mut log, supply, last_goal, mut warnings, .. } = loader;
        if log.count() == 0 {
            supply.unused().into_iter().for_each(|error| log.push(error));
        }
        warnings.extend(log.finish()?);
        Ok(Script { steps, last_goal, warnings })
    })
}

struct Loader<'a> {
    specs: Vec<StatementSpec>,
    vocabulary: &'a Vocabulary,
    stage: Stage<'a>,
    log: Log,
    work: Work,
    supply: Supply<'a>,
    purpose: Purpose,
    /// The sources that are being read, each with its canonical path once an include has needed it.
    open: Vec<(Arc<Source>, Option<PathBuf>)>,
    bindings: Bindings,
    open_blocks: usize,
    has_ended: bool,
    /// What the script's own `save` commands will have written by the time it includes them.
    saved: FxHashMap<PathBuf, Arc<Source>>,
    includes: usize,
    bytes_read: usize,
    last_goal: Option<(Goal, Option<String>)>,
    warnings: Vec<String>,
}

impl<'s> Loader<'s> {
    fn goes_on(&self) -> bool {
        !self.has_ended && !self.log.is_hopeless()
    }

    fn read(&mut self, source: Arc<Source>, identity: Option<PathBuf>) {
        let includers = self.open.iter().map(|(source, _)| &**source);
        let mut namer = Namer::new(&source, includers, self.stage.view().problem());
        self.bytes_read += source.text.len();
        self.warnings.extend_from_slice(&source.warnings);
        self.open.push((Arc::clone(&source), identity));
        let mut cursor = Cursor::default();
        while self.goes_on()
            && let Some(Parsed { statement, bytes, .. }) = cursor.next(&source.text, self.vocabulary)
        {
            match statement {
                Ok(statement) => {
                    let placed = Placed { statement, bytes };
                    let is_outermost = self.open_blocks == 0
                        && matches!(placed.statement, Statement::For(..) | Statement::If(_));
                    if !is_outermost || self.lowering(&source, &placed.bytes).rehearse(&placed).is_some() {
                        self.run(&placed, &source, &mut namer);
                    }
                    self.work.forget_nodes();
                }
                Err(errors) => self.lowering(&source, &bytes).syntax_errors(errors),
            }
        }
        self.open.pop();
    }

    fn lowering<'l>(&'l mut self, source: &'l Arc<Source>, bytes: &Range<usize>) -> Lowering<'l, 's> {
        Lowering {
            specs: &self.specs,
            vocabulary: self.vocabulary,
            stage: &mut self.stage,
            log: &mut self.log,
            work: &mut self.work,
            supply: &mut self.supply,
            source,
            bytes: bytes.clone(),
            bindings: self.bindings.clone(),
            is_in_block: self.open_blocks > 0,
            is_expanded: false,
            cells: Default::default(),
            spelling: Default::default(),
        }
    }

    fn run(&mut self, placed: &Placed<'_>, source: &Arc<Source>, namer: &mut Namer) {
        let mut lowering = self.lowering(source, &placed.bytes);
        let request = lowering.statement(&placed.statement, namer);
        self.bindings = lowering.bindings;
        let origin = || source.at(placed.bytes.clone());
        match request {
            None => {}
            Some(Request::Command(command)) => self.command(command, origin()),
            Some(Request::Include(path)) => {
                if let Err(error) = self.include(&path) {
                    let origin = error.origin.clone().or(Some(origin()));
                    self.log.push_bound(Diagnostic { origin, ..error }, &self.bindings, None);
                    self.log.doubt_all_names();
                }
            }
            Some(Request::Repeat(..)) if self.open_blocks == MAX_NESTING => {
                let message =
                    format!("blocks may be nested at most {MAX_NESTING} deep, with those of included files");
                self.log.give_up(Diagnostic::at(origin(), message));
            }
            Some(Request::Repeat(block, all_bindings)) => {
                let outer = self.bindings.clone();
                self.open_blocks += 1;
                for bindings in all_bindings {
                    self.bindings = bindings;
                    self.run_block(block, source, namer);
                }
                (self.bindings, self.open_blocks) = (outer, self.open_blocks - 1);
            }
        }
    }

    fn run_block(&mut self, block: &[Placed<'_>], source: &Arc<Source>, namer: &mut Namer) {
        // The bindings at each `push` of the block, which its `pop` goes back to.
        let mut at_pushes: Vec<(usize, Bindings)> = Vec::new();
        for placed in block {
            if !self.goes_on() {
                break;
            }
            let depth = self.stage.depth;
            self.run(placed, source, namer);
            at_pushes.extend((self.stage.depth > depth).then(|| (depth, self.bindings.clone())));
            while let Some((_, bindings)) = at_pushes.pop_if(|(depth, _)| *depth >= self.stage.depth) {
                self.bindings = bindings;
            }
        }
    }

    fn command(&mut self, command: Command, origin: Origin) {
        match &command {
            &Command::Solve(goal @ (Goal::Event(event) | Goal::Latest(event))) => {
                self.last_goal = Some((goal, Some(self.stage.view().problem().event_name(event).to_owned())));
            }
            &Command::Solve(goal) => self.last_goal = Some((goal, None)),
            Command::Save(path) | Command::Chart(path) | Command::Report(path)
                if self.is_a_tables_file(path) =>
            {
                let message = format!("cannot write {}: it is the file of a table", path.display());
                return self.log.push_bound(Diagnostic::at(origin, message), &self.bindings, None);
            }
            Command::Save(path) => {
                let text = write::problem(self.stage.view());
                if let Err(fault) = self.work.spend(text.len() / 8) {
                    return self.log.give_up(Diagnostic::at(origin, fault.message));
                }
                self.saved.insert(identify(path), Source::new(path.display().to_string(), text));
            }
            Command::Quit => self.has_ended = true,
            _ => {}
        }
        if self.purpose == Purpose::Run {
            self.stage.command(command, origin);
        }
    }

    fn is_a_tables_file(&mut self, path: &Path) -> bool {
        let (file, solver) = (identify(path), self.stage.view());
        let is_from_it = |name| matches!(variable(solver, name), Some(Value::List(List::Rows(table))) if table.file.as_ref() == Some(&file));
        self.supply.has_read(&file) || solver.variable_names().any(is_from_it)
    }

    fn include(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let refuse = |message: String| Err(Diagnostic::new(message));
        if self.purpose == Purpose::Embed {
            return refuse("a script that is loaded from text cannot include files".to_owned());
        }
        let identity = identify(path);
        let is_open = |(source, known): &mut (Arc<Source>, Option<PathBuf>)| {
            *known.get_or_insert_with(|| identify(Path::new(&source.name))) == identity
        };
        if self.open.iter_mut().any(is_open) {
            return refuse(format!("this include makes a cycle: {} is already being read", path.display()));
        }
        if self.open.len() > MAX_INCLUDE_DEPTH {
            return refuse(format!("includes may be nested at most {MAX_INCLUDE_DEPTH} deep"));
        }
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            self.has_ended = true;
            return refuse(format!("a script may include at most {MAX_INCLUDES} files"));
        }
        let source = match self.saved.get(&identity) {
            Some(source) => Arc::clone(source),
            None => {
                let is_under_origin = self.stage.view().problem().time_origin().is_some();
                translate(read_file(path)?, &Reading { is_under_origin, ..Reading::default() })?
            }
        };
        if self.bytes_read + source.text.len() > MAX_INPUT_BYTES {
            self.has_ended = true;
            return refuse(format!("{}, with all its includes", too_large()));
        }
        self.read(source, Some(identity));
        Ok(())
    }
}

/// One path for all spellings of a file, which need not exist yet.
fn identify(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}
