//! The words of choices and calendars are not reserved: users and plugins keep them.

use gcdo::theory::{Candidate, Dimension, Kind, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Decimal, Goal, Problem, Solver, Statement, Witness};
use serde_json::json;

use crate::program::solve;

const KEYWORDS: [&str; 21] = [
    "choice", "when", "and", "pick", "origin", "maximize", "maximise", "repair", "baseline", "close",
    "setup", "stock", "give", "take", "let", "table", "for", "if", "else", "any", "report",
];

#[test]
fn each_new_word_is_a_name_and_a_label() {
    for word in KEYWORDS.into_iter().chain(["d", "w", "day", "week"]) {
        let script = "event a, @; resource @; task t duration=2; choice @ in [other, @]
            @: soft 3 time a >= 9 or @ - a >= 9 or @ >= 9
            prec a < @ or @ < a
            use amount=1 @ during=t
            when @ == @ and @ != other { time @ == 4 }
            pick @ == @ or @ != other
            horizon 5
            save saved.gco; reset; include saved.gco
            minimize @"
            .replace('@', word);
        let answer = &solve(script, "--json").answers()[0];
        assert_eq!((&answer["relaxed"], &answer["objective"]), (&json!([word]), &json!(4)), "{word}");
        assert_eq!(answer["choices"], json!({word: word}));
    }
}

#[test]
fn after_or_a_keyword_starts_a_body_unless_it_is_compared() {
    let script = "event time, use, b; resource r; task t
        x: time b >= 9 or time >= 9 or use - time >= 9 or time time == 2
        y: prec b < b or use < use or\n use r during=t
        horizon 3";
    assert_eq!(solve(script, "--json").answers()[0]["chosen"], json!({"x": 1, "y": 1}));
}

/// Claims one keyword, for a statement with a time, a number and a word.
struct Claimant(&'static str);

impl Theory for Claimant {
    fn name(&self) -> &'static str {
        "claimant"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let spec =
            StatementSpec::constraint(self.0, "Holds always.").item("time", Kind::Quantity(Dimension::Time));
        vec![spec.item("count", Kind::Quantity(Dimension::Number)).item("word", Kind::Word)]
    }

    fn read(
        &mut self,
        statement: &Statement,
        _: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        assert_eq!((statement.quantity("time")?, statement.quantity("count")?), (7200.into(), 5.into()));
        Ok(())
    }

    fn check(&mut self, _: &Candidate<'_>) -> Verdict {
        Verdict::Consistent(Witness::none())
    }
}

#[test]
fn a_plugin_keeps_a_new_keyword() {
    for word in KEYWORDS {
        let mut solver = Solver::new();
        solver.register(move || Claimant(word)).unwrap();
        let script =
            "event a\n@ 2 h 5 d\ng: soft 1 {\n @ 2h 5 x\n}\nh: time a <= -1 or @ 2h 5 w".replace('@', word);
        solver.load(&script).unwrap_or_else(|error| panic!("{word}: {error}"));
        let plan = solver.solve(Goal::Cost).unwrap().plan.unwrap();
        assert_eq!(
            (plan.cost, plan.alternative(solver.problem().find_constraint("h").unwrap())),
            (Decimal::ZERO, Some(1))
        );
    }
}
