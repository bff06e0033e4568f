//! Reads a result in the JSON form of `gcdo solve`, as loosely as other tools may write it.

use super::excerpt;
use super::json::{Fields, list, name, name_list};
use super::names::{Names, composed};
use crate::engine::Nodes;
use crate::json::{Map, Value};
use crate::model::{ConstraintId, Decimal, DecimalError, EventId, Problem, Role};

/// Sums of times and weights may pass what a problem can state.
const LARGEST: Decimal = Decimal::from_billionths(10i128.pow(31));

/// A route as a result gives it: for a user's constraint, and perhaps without its ends.
pub(super) struct ClaimedRoute {
    pub constraint: ConstraintId,
    pub part: Option<usize>,
    pub ends: [Option<EventId>; 2],
    pub path: Nodes,
}

/// What a result says, in the problem's ids.
#[derive(Default)]
pub(super) struct Claim {
    /// By event. Every moment has one; an event without one is said not to exist.
    pub times: Vec<Option<Decimal>>,
    /// It may lack moments.
    pub order: Option<Vec<EventId>>,
    pub relaxed: Vec<ConstraintId>,
    /// By choice.
    pub choices: Vec<Option<usize>>,
    /// Sorted.
    pub chosen: Vec<(ConstraintId, usize)>,
    /// Sorted.
    pub missed: Option<Vec<(ConstraintId, Decimal)>>,
    pub routes: Option<Vec<ClaimedRoute>>,
    pub cost: Option<Decimal>,
    pub lower_bound: Option<Decimal>,
    pub objective: Option<Decimal>,
    pub objective_bound: Option<Decimal>,
    /// Where it does not fit the problem, so that it cannot be checked further.
    pub misfits: Vec<String>,
    /// Whether a number had more decimals than are held.
    pub is_rounded: bool,
}

/// The object under a key. A list there is the witness of a plugin that has taken the key.
pub(super) fn table(result: &mut Fields, key: &str) -> Result<Option<Map>, String> {
    match result.take(key) {
        Some(Value::Object(entries)) => Ok(Some(entries)),
        None | Some(Value::Array(_)) => Ok(None),
        Some(other) => Err(format!("`{key}` must be an object, not {}", excerpt(&other.to_string()))),
    }
}

impl Claim {
    /// Fails where the JSON has the wrong shape.
    pub fn read(result: Map, names: &Names<'_>) -> Result<Self, String> {
        let (mut claim, mut result) = (Self::default(), Fields::of(result)?);
        match (result.take("times"), result.take("status")) {
            (Some(Value::Object(times)), _) => claim.read_times(times, names)?,
            (Some(_), _) => {
                return Err("`times` must be an object with a number for each event's name".to_owned());
            }
            (None, Some(Value::String(status))) => {
                return Err(format!(
                    "the result is `{}` and has no `times`, so there is no plan to check",
                    excerpt(&status)
                ));
            }
            (None, _) => return Err("the result has no `times`".to_owned()),
        }
        if let Some(order) = result.take("order") {
            claim.read_order(&name_list(order, "`order`")?, names);
        }
        for name in
            result.take("relaxed").map_or(Ok(Vec::new()), |relaxed| name_list(relaxed, "`relaxed`"))?
        {
            let constraint = claim.or_misfit(names.constraint(&name), "`relaxed`");
            claim.relaxed.extend(constraint);
        }
        claim.read_decisions(&mut result, names)?;
        if let Some(routes) = result.take("routes") {
            let routes = list(routes, "`routes`")?.into_iter().map(|route| claim.read_route(route, names));
            claim.routes = Some(routes.filter_map(Result::transpose).collect::<Result<_, _>>()?);
        }
        let mut figure = |key| {
            let value = result
                .take(key)
                .filter(|value| key != "objective_bound" || !matches!(value, Value::Array(_)));
            value.map(|value| claim.number(&value, &format!("`{key}`"))).transpose()
        };
        (claim.cost, claim.lower_bound, claim.objective, claim.objective_bound) =
            (figure("cost")?, figure("lower_bound")?, figure("objective")?, figure("objective_bound")?);
        Ok(claim)
    }

    /// The bodies that hold the optional tasks to which it gives times.
    pub fn holders(&self, problem: &Problem) -> impl Iterator<Item = ConstraintId> {
        let timed = problem.tasks().filter(|(_, task)| self.times[task.span.start.index()].is_some());
        timed.filter_map(|(task, _)| problem.holder(task))
    }

    fn or_misfit<T>(&mut self, found: Result<T, String>, place: &str) -> Option<T> {
        found.map_err(|fault| self.misfits.push(format!("{place} names {fault}"))).ok()
    }

    pub fn number(&mut self, value: &Value, what: &str) -> Result<Decimal, String> {
        let text = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().replace('−', "-"));
        let exact = |text: &str| Decimal::parse_scaled(text, 1, 0, LARGEST);
        let number = match (exact(&text), text.parse::<f64>()) {
            // Tools that work in floating point write 0.30000000000000004 for 0.3.
            (Err(DecimalError::TooPrecise), Ok(float)) => {
                self.is_rounded = true;
                exact(&format!("{float:.*}", Decimal::PLACES as usize))
            }
            (number, _) => number,
        };
        number.map_err(|error| {
            let hint = if text.contains(',') && value.as_str().is_some() {
                "; write it with a decimal point and no commas"
            } else {
                ""
            };
            format!("{what} is {}: {error}{hint}", excerpt(&value.to_string()))
        })
    }

    pub fn index(&mut self, value: &Value, what: &str) -> Result<usize, String> {
        let (whole, rest) =
            num_integer::div_rem(self.number(value, what)?.billionths(), Decimal::ONE.billionths());
        Ok(usize::try_from(whole).ok().filter(|_| rest == 0).unwrap_or(usize::MAX))
    }

    fn read_times(&mut self, given: Map, names: &Names<'_>) -> Result<(), String> {
        let problem = names.problem;
        self.times = vec![None; problem.events().len()];
        for (name, value) in given {
            let time = self.number(&value, &format!("the time of `{}`", excerpt(&name)))?;
            if let Some(event) = self.or_misfit(names.event(&name), "`times`")
                && self.times[event.index()].replace(time).is_some()
            {
                self.misfits.push(format!("`times` has `{name}` twice"));
            }
        }
        for (event, time) in problem.events().zip(&mut self.times) {
            *time = time.or(problem.moment_time(event));
            if time.is_none() && problem.optional_task(event).is_none() {
                self.misfits.push(format!("`times` leaves out `{}`", problem.event_name(event)));
            }
        }
        Ok(())
    }

    fn read_order(&mut self, order: &[String], names: &Names<'_>) {
        let problem = names.problem;
        let events: Vec<EventId> =
            order.iter().filter_map(|name| self.or_misfit(names.event(name), "`order`")).collect();
        let mut counts = vec![0usize; problem.events().len()];
        events.iter().for_each(|event| counts[event.index()] += 1);
        for (event, count) in problem.events().zip(counts) {
            let is_absent = self.times[event.index()].is_none() && problem.optional_task(event).is_some();
            let fault = match count {
                0 if !is_absent && problem.moment_time(event).is_none() => "`order` leaves out",
                1 if is_absent => "`times` leaves out",
                0 | 1 => continue,
                _ => "`order` repeats",
            };
            self.misfits.push(format!("{fault} `{}`", problem.event_name(event)));
        }
        self.order = Some(events);
    }

    fn read_decisions(&mut self, result: &mut Fields, names: &Names<'_>) -> Result<(), String> {
        self.choices = vec![None; names.problem.choices().len()];
        for (choice, option) in table(result, "choices")?.into_iter().flatten() {
            let option = names.option(&choice, &name(option, "each option in `choices`")?);
            if let Some((choice, option)) = self.or_misfit(option, "`choices`") {
                self.choices[choice.index()] = Some(option);
            }
        }
        for (name, number) in table(result, "chosen")?.into_iter().flatten() {
            let alternative = self.index(&number, "an alternative in `chosen`")?;
            let exists = |id| has_alternative(names.problem, id, alternative).then_some((id, alternative));
            let lacking =
                || format!("`{}`, which has no alternative {}", excerpt(&name), excerpt(&number.to_string()));
            let entry = self
                .or_misfit(names.constraint(&name).and_then(|id| exists(id).ok_or_else(lacking)), "`chosen`");
            self.chosen.extend(entry);
        }
        // A task that has times tells which alternative is meant. A stable sort lets `chosen` overrule it.
        let implied =
            self.holders(names.problem).filter_map(|body| match names.problem.constraint(body).role {
                Role::Body { whole, alternative } if has_alternative(names.problem, whole, 1) => {
                    Some((whole, alternative))
                }
                _ => None,
            });
        self.chosen.extend(implied.collect::<Vec<_>>());
        self.chosen.sort_by_key(|(id, _)| *id);
        self.chosen.dedup_by_key(|(id, _)| *id);
        let Some(amounts) = table(result, "missed")? else { return Ok(()) };
        let mut missed = Vec::new();
        for (name, seconds) in amounts {
            let seconds = self.number(&seconds, "an amount in `missed`")?;
            missed.extend(self.or_misfit(names.constraint(&name), "`missed`").map(|id| (id, seconds)));
        }
        missed.retain(|(_, seconds)| *seconds != Decimal::ZERO);
        missed.sort();
        self.missed = Some(missed);
        Ok(())
    }

    /// A route's `flow`, `part` and `path`, and its other fields.
    pub fn route_fields(&mut self, route: Value) -> Result<(String, Option<usize>, Nodes, Fields), String> {
        let Value::Object(route) = route else { return Err("each route must be an object".to_owned()) };
        let mut fields = Fields::of(route)?;
        let flow = name(fields.take("flow").ok_or("a route has no `flow`")?, "a route's `flow`")?;
        let path = name_list(fields.take("path").ok_or("a route has no `path`")?, "a route's `path`")?;
        let path: Vec<_> = path.iter().map(|node| composed(node).into()).collect();
        let part = fields.take("part").map(|part| self.index(&part, "a route's `part`")).transpose()?;
        Ok((flow, part, path, fields))
    }

    fn read_route(&mut self, route: Value, names: &Names<'_>) -> Result<Option<ClaimedRoute>, String> {
        let (flow, part, path, mut fields) = self.route_fields(route)?;
        let Some(constraint) = self.or_misfit(names.flow(&flow, part), "a route") else { return Ok(None) };
        let mut end = |key: &str| -> Result<Option<EventId>, String> {
            let Some(value) = fields.take(key) else { return Ok(None) };
            let event = names.event(&name(value, &format!("a route's `{key}`"))?);
            Ok(self.or_misfit(event, "a route"))
        };
        Ok(Some(ClaimedRoute { constraint, part, ends: [end("from")?, end("to")?], path }))
    }
}

fn has_alternative(problem: &Problem, constraint: ConstraintId, alternative: usize) -> bool {
    alternative < problem.constraint(constraint).bodies().count()
}
