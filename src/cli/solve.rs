//! `gcdo solve`.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

use super::arguments::Solve;
use super::destination::Destination;
use super::executor::Flow;
use super::input::{self, Pipe};
use super::output;
use super::session::Session;
use crate::lang::{Command, Diagnostic, ScriptError};
use crate::model::{Goal, Mark, Plan, Problem};
use crate::{chart, export};

type Render = fn(&Problem, &Plan) -> String;

/// A file that shows the last query's plan.
struct Product {
    path: PathBuf,
    render: Render,
    /// It is rendered with each query, since the script may go on to change the problem.
    text: Option<String>,
}

pub(super) fn run(arguments: &Solve, session: &mut Session, started: Instant) -> Result<Flow, ScriptError> {
    let products = Rc::new(RefCell::new(products(arguments)?));
    let pending = Rc::clone(&products);
    session.executor.on_plan = Some(Box::new(move |problem, plan| {
        for product in pending.borrow_mut().iter_mut() {
            product.text = plan.map(|plan| (product.render)(problem, plan));
        }
    }));
    let mut flow = Flow::Finished;
    if input::is_standard_input(&arguments.file)
        && arguments.reading == Default::default()
        && !is_redirected_file()
    {
        let mut pipe = Pipe::new(&session.solver);
        while flow == Flow::Finished
            && let Some(source) = pipe.next()?
        {
            flow = session.run(source)?;
        }
    } else {
        // Reading counts against the first query, so that the whole process keeps the time limit.
        session.executor.clock_start = Some(started);
        flow = session.run(input::read_script(&arguments.file, &arguments.reading)?)?;
    }
    if flow == Flow::Finished && !session.executor.has_solved() {
        if session.solver.problem().mark() == Mark::default() {
            output::warn("the problem is empty");
        }
        flow = session.executor.execute(Command::Solve(Goal::Cost), &mut session.solver)?;
    }
    for Product { path, text, .. } in products.take() {
        match text {
            Some(text) => output::write_file(&path, text)?,
            None => output::warn(&format!("there is no plan, so {} was not written", path.display())),
        }
    }
    Ok(flow)
}

/// Refuses now what would otherwise fail, or do harm, after a long search.
fn products(arguments: &Solve) -> Result<Vec<Product>, Diagnostic> {
    let wanted: [(_, Render); 2] = [(&arguments.chart, chart::svg), (&arguments.csv, export::csv)];
    let mut products = Vec::new();
    for (path, render) in wanted {
        let Some(path) = path else { continue };
        let refuse = |cause: &str| Err(Diagnostic::new(format!("cannot write {}: {cause}", path.display())));
        let destination = match Destination::of(path) {
            Ok(destination) => destination,
            Err(error) => return refuse(&error.to_string()),
        };
        if path.canonicalize().is_ok_and(|target| {
            target.is_file() && arguments.file.canonicalize().is_ok_and(|file| file == target)
        }) {
            return refuse("it is the file being solved");
        } else if matches!(destination, Destination::File(_))
            && products
                .iter()
                .any(|other: &Product| Destination::of(&other.path).is_ok_and(|other| other == destination))
        {
            return refuse("it is given for both the chart and the schedule");
        }
        products.push(Product { path: path.clone(), render, text: None });
    }
    Ok(products)
}

/// Whether standard input is a file, all of which is there to be checked first.
#[cfg(unix)]
fn is_redirected_file() -> bool {
    super::destination::stream_metadata(std::io::stdin()).is_ok_and(|metadata| metadata.is_file())
}

#[cfg(not(unix))]
fn is_redirected_file() -> bool {
    false
}
