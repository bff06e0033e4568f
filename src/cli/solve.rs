//! `gcdo solve`.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Instant;

use super::arguments::Solve;
use crate::console::input::{self, Pipe};
use crate::console::{Console, output};
use crate::engine::Solver;
use crate::lang::{Diagnostic, ScriptError};
use crate::model::{Mark, Plan};
use crate::session::destination::{Destination, unwritable};
use crate::session::{Ending, Session};

type Render = fn(&Solver, &Plan) -> String;

/// A file that shows the last query's plan.
struct Product {
    path: PathBuf,
    render: Render,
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
    console.on_plan = Some(Box::new(move |solver, plan| {
        for product in pending.borrow_mut().iter_mut() {
            product.text = plan.map(|plan| (product.render)(solver, plan));
        }
    }));
    let mut ending = Ending::Finished;
    if input::is_standard_input(&arguments.file)
        && arguments.reading == Default::default()
        && !input::is_redirected_file()
    {
        let mut pipe = Pipe::new(session.solver());
        while ending == Ending::Finished
            && let Some(source) = pipe.next()?
        {
            ending = session.run_for(console, source)?;
        }
    } else {
        // Reading counts against the first query, so that the whole process keeps the time limit.
        console.clock_start = Some(started);
        ending = session.run_for(console, input::read_script(&arguments.file, &arguments.reading)?)?;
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

/// Refuses now what would otherwise fail, or do harm, after a long search.
fn products(arguments: &Solve) -> Result<Vec<Product>, Diagnostic> {
    let wanted: [(_, Render); 2] = [(&arguments.chart, Solver::svg), (&arguments.csv, Solver::csv)];
    let mut products = Vec::new();
    for (path, render) in wanted {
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
