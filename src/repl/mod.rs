//! The read-evaluate-print loop, at a terminal or on a pipe.

use std::sync::Arc;

use crate::cli::input::Pipe;
use crate::cli::session::{Flow, Session};
use crate::lang::ScriptError;
use crate::model::Source;

pub(crate) fn at_prompt(session: &mut Session, first: Option<Arc<Source>>) -> Result<Flow, ScriptError> {
    piped(session, first, &mut true)
}

/// Like the prompt, it goes on after an error, which makes `is_clean` false.
pub(crate) fn piped(
    session: &mut Session,
    first: Option<Arc<Source>>,
    is_clean: &mut bool,
) -> Result<Flow, ScriptError> {
    let mut flow = first.map_or(Ok(Flow::Finished), |source| session.run(source))?;
    let mut pipe = Pipe::new();
    while flow == Flow::Finished
        && let Some(source) = pipe.next()?
    {
        flow = session.run(source).unwrap_or_else(|errors| {
            session.complain(errors);
            *is_clean = false;
            Flow::Finished
        });
    }
    Ok(flow)
}
