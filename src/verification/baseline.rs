//! Reads a saved result as the plan that `minimize changes` keeps close to.

use std::sync::Arc;

use super::claim::{Claim, table};
use super::json::{self, Fields, list, name, name_list};
use super::names::composed;
use super::{excerpt, malformed};
use crate::engine::{Baseline, Solver};
use crate::json::{Map, Value};
use crate::lang::{Diagnostic, ScriptError, decode};
use crate::model::Source;

impl Solver {
    /// Takes the plan that [`Goal::Changes`](crate::Goal::Changes) keeps close to from a result as
    /// `gcdo solve --json` prints it, in the place of the last plan. Of several, the last with a plan counts.
    ///
    /// ```
    /// use gcdo::{Goal, Solver};
    ///
    /// let mut solver = Solver::new();
    /// solver.load("task a duration=5; task b duration=5; time a.start >= 2")?;
    /// solver.set_baseline(r#"{"times": {"a.start": 0, "a.end": 5, "b.start": 7, "b.end": 12}}"#)?;
    /// assert_eq!(solver.solve(Goal::Changes)?.changes.unwrap().moved.len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn set_baseline(&mut self, result: &str) -> Result<(), ScriptError> {
        let source = Source::new("<baseline>", decode(result.into()).map_err(Diagnostic::new)?);
        self.adopt_baseline(read(&source)?);
        Ok(())
    }
}

pub(crate) fn read(source: &Arc<Source>) -> Result<Baseline, Diagnostic> {
    let refusal = |message: String| Diagnostic::new(format!("{}: {message}", source.name));
    for result in json::results(&source.text).map_err(|error| malformed(source, error))?.into_iter().rev() {
        let mut result = Fields::of(result).map_err(refusal)?;
        match result.take("times") {
            Some(Value::Object(times)) => return of_result(times, result).map_err(refusal),
            Some(_) => {
                return Err(refusal(
                    "`times` must be an object with a number for each event's name".to_owned(),
                ));
            }
            None => {}
        }
    }
    let help = "a baseline is a result with `times`, as `gcdo solve --json` prints it";
    Err(refusal("there is no plan here".to_owned()).with_help(help.to_owned()))
}

fn of_result(times: Map, mut result: Fields) -> Result<Baseline, String> {
    let (mut baseline, mut numbers) = (Baseline::default(), Claim::default());
    for (event, time) in times.iter().filter(|(_, time)| *time != Value::Null) {
        let what = format!("the time of `{}`", excerpt(event));
        let time = Some(numbers.number(time, &what)?).filter(|time| time.is_in_range());
        baseline.times.push((composed(event), time.ok_or_else(|| format!("{what} is too large"))?));
    }
    let relaxed = result.take("relaxed").map_or(Ok(Vec::new()), |names| name_list(names, "`relaxed`"))?;
    baseline.relaxed = relaxed.iter().map(|name| composed(name)).collect();
    for (choice, option) in table(&mut result, "choices")?.unwrap_or_default() {
        baseline.choices.push((composed(&choice), composed(&name(option, "each option in `choices`")?)));
    }
    for (constraint, taken) in table(&mut result, "chosen")?.unwrap_or_default() {
        baseline.chosen.push((composed(&constraint), numbers.index(&taken, "each alternative in `chosen`")?));
    }
    for route in result.take("routes").map_or(Ok(Vec::new()), |routes| list(routes, "`routes`"))? {
        let (flow, part, path, _) = numbers.route_fields(route)?;
        baseline.routes.push((composed(&flow), part, path));
    }
    Ok(baseline)
}
