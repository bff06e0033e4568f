//! A theory that the language and the reports have never heard of gets all they offer.

use serde_json::{Value, json};

use super::{Answer, Look, help, text, write_json};
use crate::lang::write;
use crate::theory::{Candidate, Dimension, Kind, StatementError, StatementSpec, Theory, Verdict};
use crate::{ConstraintId, Datum, Decimal, EventId, Goal, Problem, Solver, Statement, Witness};

/// With the key of its witness.
struct Signals(&'static str);

impl Theory for Signals {
    fn name(&self) -> &'static str {
        "signals"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![
            StatementSpec::declaration("lamp", "Declares a lamp.").item("name", Kind::Declares("lamp")),
            StatementSpec::constraint("flash", "Flashes lamps.")
                .item("level", Kind::Signed(Dimension::Number))
                .item("at", Kind::Event)
                .key("lamps", Kind::List(Box::new(Kind::Refers("lamp"))))
                .optional("duty", Kind::List(Box::new(Kind::Limit(Dimension::Percent)))),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        _: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        if statement.list("lamps").is_ok_and(<[_]>::is_empty) {
            Err(StatementError::at("lamps", "name a lamp"))
        } else {
            Ok(())
        }
    }

    fn check(&mut self, _: &Candidate<'_>) -> Verdict {
        let lamps = Datum::List(vec![Datum::Text("red".into()), Datum::Text("green".into())]);
        let record = vec![
            ("at", Datum::Event(EventId::new(0))),
            ("level", Datum::Number(Decimal::ONE)),
            ("lamps", lamps),
        ];
        Verdict::Consistent(Witness::new(self.0, vec![record]))
    }
}

/// The event `h` stands where a unit could.
const SCRIPT: &str =
    "event h\nlamp red\nlamp green\nx: soft 1 flash -2.5 h lamps=[red, green] duty=[5%, inf]\n";

fn loaded() -> Solver {
    with_key("flashes")
}

fn with_key(key: &'static str) -> Solver {
    let mut solver = Solver::new();
    solver.register(move || Signals(key)).unwrap();
    solver.load(SCRIPT).unwrap();
    solver
}

#[test]
fn its_statements_are_read_saved_and_described() {
    let solver = loaded();
    assert_eq!(write::problem(&solver), SCRIPT);
    assert!(help::text(None, &solver).contains("Flashes lamps."));
    assert!(help::text(Some("flash"), &solver).contains("a list in brackets, each a declared lamp"));
}

#[test]
fn its_errors_point_at_the_field() {
    for (statement, column, cause) in [
        ("flash 1 h lamps=[red, gren]", 23, "did you mean `green`?"),
        ("flash 1 h lamps=[]", 17, "name a lamp"),
        ("flash 1 h lamps=red", 17, "a list"),
        ("flash 1h h lamps=[red]", 7, "a time, where a plain number belongs"),
    ] {
        let error = loaded().load(statement).unwrap_err();
        assert_eq!((error.count(), error.position()), (1, Some((1, column))), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn its_witness_is_a_table_and_an_array() {
    let mut solver = loaded();
    let outcome = solver.solve(Goal::Cost).unwrap();
    let shown = text(Answer::Outcome(&outcome, &[]), &solver, Look::default());
    assert!(shown.ends_with("\nflashes\n  at  level  lamps\n  h       1  red, green\n"), "{shown}");
    let mut line = Vec::new();
    write_json(&mut line, Answer::Outcome(&outcome, &[]), &solver).unwrap();
    let answer: Value = serde_json::from_slice(&line).unwrap();
    assert_eq!(answer["flashes"], json!([{"at": "h", "level": 1, "lamps": ["red", "green"]}]));
}

#[test]
fn each_key_of_a_result_is_refused_to_it_or_gives_way() {
    let line_with = |key| {
        let mut solver = with_key(key);
        let (outcome, mut line) = (solver.solve(Goal::Makespan).ok()?, Vec::new());
        write_json(&mut line, Answer::OfInstance("first", &Answer::Outcome(&outcome, &[])), &solver).unwrap();
        String::from_utf8(line).ok()
    };
    let usual: serde_json::Map<String, Value> = serde_json::from_str(&line_with("flashes").unwrap()).unwrap();
    let mut refused = Vec::new();
    for (key, _) in usual.into_iter().filter(|(key, _)| key != "routes") {
        let key: &'static str = key.leak();
        match line_with(key) {
            Some(line) => {
                assert_eq!(line.matches(&format!("\"{key}\":")).count(), 1, "{line}");
                assert!(line.contains(&format!("\"{key}\":[{{\"at\":\"h\"")), "{line}");
            }
            None => refused.push(key),
        }
    }
    refused.sort_unstable();
    assert_eq!(refused, ["cost", "lower_bound", "objective", "order", "relaxed", "stats", "status", "times"]);
    assert!(line_with("rests_on_floating_point").unwrap().contains("\"theory_rests_on_floating_point\":["));
}
