//! `gcdo solve`.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use super::arguments::Solve;
use crate::console::input::{self, Pipe};
use crate::console::{Console, output};
use crate::lang::{Diagnostic, ScriptError};
use crate::model::Mark;
use crate::session::destination::{Destination, unwritable};
use crate::session::{Chart, Ending, Script, Session};

#[derive(Clone, Copy)]
enum Kind {
    Chart,
    Schedule,
    Report,
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Chart => "the chart",
            Self::Schedule => "the schedule",
            Self::Report => "the report",
        }
    }
}

/// A file that shows the last query's plan.
struct Product {
    path: PathBuf,
    kind: Kind,
    /// It is rendered with each query, since the script may go on to change the problem.
    text: Option<String>,
}

pub(super) fn run(
    arguments: &Solve,
    session: &mut Session,
    console: &mut Console,
    started: Instant,
) -> Result<Ending, ScriptError> {
    let products = Rc::new(RefCell::new(products(arguments)?));
    let pending = Rc::clone(&products);
    let (flags, title) = (arguments.settings.chart, title(&arguments.file));
    console.on_outcome = Some(Box::new(move |solver, outcome, warnings| {
        for product in pending.borrow_mut().iter_mut() {
            product.text = match product.kind {
                Kind::Chart => {
                    let view = flags.view(solver.problem())?;
                    Chart::of_outcome(solver, outcome).map(|chart| chart.with_view(view).svg())
                }
                Kind::Schedule => outcome.plan.as_ref().map(|plan| solver.csv_with_slack(plan, outcome.goal)),
                Kind::Report => {
                    let page = solver.html_report(outcome, &title, warnings);
                    Some(page.map_err(|error| unwritable(&product.path, error))?)
                }
            };
        }
        Ok(())
    }));
    let mut ending = Ending::Finished;
    let inputs = arguments.data.inputs(products.borrow().iter().map(|product| product.path.clone()));
    if input::is_standard_input(&arguments.file)
        && arguments.reading == Default::default()
        && inputs.is_empty()
        && !input::is_redirected_file()
    {
        let mut pipe = Pipe::new(session.solver());
        while ending == Ending::Finished
            && let Some(source) = pipe.next()?
        {
            ending = session.run_for(console, &Script::of(source).with(inputs.clone()))?;
        }
    } else {
        // Reading counts against the first query, so that the whole process keeps the time limit.
        console.clock_start = Some(started);
        ending =
            session.run_for(console, &input::read_script(&arguments.file, &arguments.reading, inputs)?)?;
    }
    if ending == Ending::Finished && !session.has_solved() {
        if session.solver().problem().mark() == Mark::default() {
            output::warn("the problem is empty");
        }
        ending = session.minimize_for(console)?;
    }
    for Product { path, text, .. } in products.take() {
        match text {
            Some(text) => output::write_file(&path, &text)?,
            None => output::warn(&format!("there is no plan, so {} was not written", path.display())),
        }
    }
    Ok(ending)
}

fn title(file: &Path) -> String {
    let stem = file.file_stem().filter(|_| !input::is_standard_input(file));
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

/// Refuses now what would otherwise fail, or do harm, after a long search.
fn products(arguments: &Solve) -> Result<Vec<Product>, Diagnostic> {
    let wanted = [
        (&arguments.chart, Kind::Chart),
        (&arguments.csv, Kind::Schedule),
        (&arguments.report, Kind::Report),
    ];
    let mut products = Vec::<Product>::new();
    for (path, kind) in wanted {
        let Some(path) = path else { continue };
        let refuse = |cause: &str| Err(unwritable(path, cause));
        let destination = match Destination::of(path) {
            Ok(destination) => destination,
            Err(error) => return refuse(&error.to_string()),
        };
        if path.canonicalize().is_ok_and(|target| {
            target.is_file() && arguments.file.canonicalize().is_ok_and(|file| file == target)
        }) {
            return refuse("it is the file being solved");
        } else if matches!(destination, Destination::File(_))
            && let Some(other) = products
                .iter()
                .find(|other| Destination::of(&other.path).is_ok_and(|other| other == destination))
        {
            return refuse(&format!("it is given for both {} and {}", other.kind.noun(), kind.noun()));
        }
        products.push(Product { path: path.clone(), kind, text: None });
    }
    Ok(products)
}
