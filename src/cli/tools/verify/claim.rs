//! Reads a result in the JSON form of `gcdo solve`, as loosely as other tools may write it.

use serde_json::{Map, Value};

use super::excerpt;
use super::names::Names;
use crate::model::{ConstraintId, Decimal, DecimalError, EventId, Order, Span};
use crate::theories::Route;

/// Sums of times and weights may pass what a problem can state.
const LARGEST: Decimal = Decimal::from_billionths(10i128.pow(31));

/// What a result says, in the problem's ids.
#[derive(Default)]
pub(super) struct Claim {
    pub times: Vec<Decimal>,
    pub order: Option<Order>,
    pub relaxed: Vec<ConstraintId>,
    pub routes: Option<Vec<Route>>,
    pub cost: Option<Decimal>,
    pub lower_bound: Option<Decimal>,
    pub objective: Option<Decimal>,
    /// Where it does not fit the problem, so that it cannot be checked further.
    pub misfits: Vec<String>,
    /// Whether a number had more decimals than are held.
    pub is_rounded: bool,
}

/// An object whose keys are in lower case, and whose nulls are left out.
pub(super) struct Fields(Map<String, Value>);

impl Fields {
    fn of(value: Value) -> Option<Self> {
        let Value::Object(fields) = value else { return None };
        let present = fields.into_iter().filter(|(_, value)| !value.is_null());
        Some(Self(present.map(|(key, value)| (key.trim().to_lowercase(), value)).collect()))
    }

    fn take(&mut self, key: &str) -> Option<Value> {
        self.0.swap_remove(key)
    }
}

/// The results among a text's JSON values, which may stand one after another or in an array.
pub(super) fn results(text: &str) -> Result<Vec<Fields>, serde_json::Error> {
    let mut results = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        let values = match value? {
            Value::Array(values) => values,
            single => vec![single],
        };
        let is_result = |Fields(fields): &Fields| {
            ["status", "times", "order"].iter().any(|key| fields.contains_key(*key))
        };
        results.extend(values.into_iter().filter_map(Fields::of).filter(is_result));
    }
    Ok(results)
}

fn list(value: Value, what: &str) -> Result<Vec<Value>, String> {
    match value {
        Value::Array(values) => Ok(values),
        other => Err(format!("{what} must be a list, not {}", excerpt(&other.to_string()))),
    }
}

fn name(value: Value, what: &str) -> Result<String, String> {
    match value {
        Value::String(name) => Ok(name),
        Value::Number(number) => Ok(number.to_string()),
        other => Err(format!("{what} must be a name, not {}", excerpt(&other.to_string()))),
    }
}

fn name_list(value: Value, what: &str) -> Result<Vec<String>, String> {
    list(value, what)?.into_iter().map(|value| name(value, &format!("each entry of {what}"))).collect()
}

impl Claim {
    /// Fails where the JSON has the wrong shape.
    pub fn read(mut result: Fields, names: &Names<'_>) -> Result<Self, String> {
        let mut claim = Self::default();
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
        if let Some(routes) = result.take("routes") {
            let routes = list(routes, "`routes`")?.into_iter().map(|route| claim.read_route(route, names));
            claim.routes = Some(routes.filter_map(Result::transpose).collect::<Result<_, _>>()?);
        }
        let mut figure =
            |key| result.take(key).map(|value| claim.number(&value, &format!("`{key}`"))).transpose();
        (claim.cost, claim.lower_bound, claim.objective) =
            (figure("cost")?, figure("lower_bound")?, figure("objective")?);
        Ok(claim)
    }

    fn or_misfit<T>(&mut self, found: Result<T, String>, place: &str) -> Option<T> {
        found.map_err(|fault| self.misfits.push(format!("{place} names {fault}"))).ok()
    }

    fn number(&mut self, value: &Value, what: &str) -> Result<Decimal, String> {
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
            let hint = if text.contains(',') && value.is_string() {
                "; write it with a decimal point and no commas"
            } else {
                ""
            };
            format!("{what} is {}: {error}{hint}", excerpt(&value.to_string()))
        })
    }

    fn read_times(&mut self, given: Map<String, Value>, names: &Names<'_>) -> Result<(), String> {
        let mut times = vec![None; names.problem.events().len()];
        for (name, value) in given {
            let time = self.number(&value, &format!("the time of `{}`", excerpt(&name)))?;
            if let Some(event) = self.or_misfit(names.event(&name), "`times`")
                && times[event.index()].replace(time).is_some()
            {
                self.misfits.push(format!("`times` has `{name}` twice"));
            }
        }
        for (event, time) in names.problem.events().zip(times) {
            self.times.push(time.unwrap_or_default());
            if time.is_none() {
                self.misfits.push(format!("`times` leaves out `{}`", names.problem.event_name(event)));
            }
        }
        Ok(())
    }

    fn read_order(&mut self, order: &[String], names: &Names<'_>) {
        let events: Vec<EventId> =
            order.iter().filter_map(|name| self.or_misfit(names.event(name), "`order`")).collect();
        let mut counts = vec![0usize; names.problem.events().len()];
        events.iter().for_each(|event| counts[event.index()] += 1);
        for (event, count) in names.problem.events().zip(counts).filter(|(_, count)| *count != 1) {
            let fault = if count == 0 { "leaves out" } else { "repeats" };
            self.misfits.push(format!("`order` {fault} `{}`", names.problem.event_name(event)));
        }
        self.order = Order::new(events);
    }

    /// A route without `from` or `to` runs from the start, or to the end, of its flow's task.
    fn read_route(&mut self, route: Value, names: &Names<'_>) -> Result<Option<Route>, String> {
        let mut fields = Fields::of(route).ok_or("each route must be an object")?;
        let flow = name(fields.take("flow").ok_or("a route has no `flow`")?, "a route's `flow`")?;
        let path = name_list(fields.take("path").ok_or("a route has no `path`")?, "a route's `path`")?;
        let path: Vec<_> = path.iter().map(|node| names.node(node)).collect();
        let part = fields.take("part").map(|part| self.number(&part, "a route's `part`")).transpose()?;
        let part = part.map(|part| usize::try_from(part.in_units(Decimal::ONE)).unwrap_or(usize::MAX));
        let Some((flow, whole)) = self.or_misfit(names.flow(&flow, part, &path), "a route") else {
            return Ok(None);
        };
        let mut end = |key: &str, default: EventId| -> Result<EventId, String> {
            let Some(value) = fields.take(key) else { return Ok(default) };
            let event = names.event(&name(value, &format!("a route's `{key}`"))?);
            Ok(self.or_misfit(event, "a route").unwrap_or(default))
        };
        let span = Span { start: end("from", whole.start)?, end: end("to", whole.end)? };
        Ok(Some(Route { flow, part, span, path }))
    }
}
