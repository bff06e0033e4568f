//! Checks a whole script, includes and all, before any of its commands runs.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::diagnostic::{Diagnostic, ScriptError};
use super::files::{MAX_INPUT_BYTES, read_file, too_large, translate};
use super::keywords::Vocabulary;
use super::lower::{Log, Lowering, Request};
use super::naming::Namer;
use super::parse::{Cursor, Parsed};
use super::script::{Command, Script};
use super::stage::Stage;
use super::write;
use crate::engine::Solver;
use crate::import::Reading;
use crate::model::{Goal, Source};
use crate::theory::StatementSpec;

const MAX_INCLUDE_DEPTH: usize = 32;
const MAX_INCLUDES: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The commands will be run.
    Run,
    /// Only the problem at the end is wanted.
    Inspect,
    /// Likewise, and no file may be read.
    Embed,
}

/// Checks a script and starts on its changes. On an error the solver is as it was.
pub(crate) fn prepare(
    solver: &mut Solver,
    source: Arc<Source>,
    purpose: Purpose,
) -> Result<Script, ScriptError> {
    solver.atomically(|solver| {
        let mut loader = Loader {
            specs: solver.specs().cloned().collect(),
            vocabulary: Vocabulary::of(solver),
            stage: Stage::new(solver),
            log: Log::default(),
            purpose,
            frames: Vec::new(),
            saved: FxHashMap::default(),
            includes: 0,
            bytes_read: 0,
            last_goal: None,
            warnings: Vec::new(),
        };
        loader.open(source, None);
        loader.read();
        let Loader { stage: Stage { steps, .. }, log, last_goal, warnings, .. } = loader;
        log.finish()?;
        Ok(Script { steps, last_goal, warnings })
    })
}

/// A source that is being read.
struct Frame {
    source: Arc<Source>,
    /// The file's canonical path, found when an include first needs it.
    identity: Option<PathBuf>,
    cursor: Cursor,
    namer: Namer,
}

struct Loader<'a> {
    specs: Vec<StatementSpec>,
    vocabulary: Vocabulary,
    stage: Stage<'a>,
    log: Log,
    purpose: Purpose,
    frames: Vec<Frame>,
    /// What the script's own `save` commands will have written by the time it includes them.
    saved: FxHashMap<PathBuf, Arc<Source>>,
    includes: usize,
    bytes_read: usize,
    last_goal: Option<(Goal, Option<String>)>,
    warnings: Vec<String>,
}

impl Loader<'_> {
    fn open(&mut self, source: Arc<Source>, identity: Option<PathBuf>) {
        let includers = self.frames.iter().map(|frame| &*frame.source);
        let namer = Namer::new(&source, includers, self.stage.view().problem());
        self.bytes_read += source.text.len();
        self.warnings.extend_from_slice(&source.warnings);
        self.frames.push(Frame { source, identity, cursor: Cursor::default(), namer });
    }

    fn read(&mut self) {
        while let Some(frame) = self.frames.last_mut().filter(|_| !self.log.is_hopeless()) {
            let Some(Parsed { statement, bytes, .. }) =
                frame.cursor.next(&frame.source.text, &self.vocabulary)
            else {
                self.frames.pop();
                continue;
            };
            let mut lowering = Lowering {
                specs: &self.specs,
                vocabulary: &self.vocabulary,
                stage: &mut self.stage,
                log: &mut self.log,
                source: &frame.source,
                bytes: bytes.clone(),
                spelling: Default::default(),
            };
            if let Some(request) = lowering.statement(statement, &mut frame.namer) {
                let source = Arc::clone(&frame.source);
                self.take(request, &source, bytes);
            }
        }
    }

    fn take(&mut self, request: Request, source: &Arc<Source>, bytes: Range<usize>) {
        let command = match request {
            Request::Command(command) => command,
            Request::Include(path) => {
                if let Err(error) = self.include(&path) {
                    let origin = error.origin.clone().or(Some(source.at(bytes)));
                    self.log.push(Diagnostic { origin, ..error });
                    self.log.doubt_all_names();
                }
                return;
            }
        };
        match &command {
            &Command::Solve(goal @ (Goal::Event(event) | Goal::Latest(event))) => {
                self.last_goal = Some((goal, Some(self.stage.view().problem().event_name(event).to_owned())));
            }
            &Command::Solve(goal) => self.last_goal = Some((goal, None)),
            Command::Save(path) => {
                let text = write::problem(self.stage.view());
                self.saved.insert(identify(path), Source::new(path.display().to_string(), text));
            }
            Command::Quit => self.frames.clear(),
            _ => {}
        }
        if self.purpose == Purpose::Run {
            self.stage.command(command, source.at(bytes));
        }
    }

    fn include(&mut self, path: &Path) -> Result<(), Diagnostic> {
        let refuse = |message: String| Err(Diagnostic::new(message));
        if self.purpose == Purpose::Embed {
            return refuse("a script that is loaded from text cannot include files".to_owned());
        }
        let identity = identify(path);
        let is_open = |frame: &mut Frame| {
            *frame.identity.get_or_insert_with(|| identify(Path::new(&frame.source.name))) == identity
        };
        if self.frames.iter_mut().any(is_open) {
            return refuse(format!("this include makes a cycle: {} is already being read", path.display()));
        }
        if self.frames.len() > MAX_INCLUDE_DEPTH {
            return refuse(format!("includes may be nested at most {MAX_INCLUDE_DEPTH} deep"));
        }
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            self.frames.clear();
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
            self.frames.clear();
            return refuse(format!("{}, with all its includes", too_large()));
        }
        self.open(source, Some(identity));
        Ok(())
    }
}

/// One path for all spellings of a file, which need not exist yet.
fn identify(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}
