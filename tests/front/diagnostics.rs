//! Bad input gets its cause and its mend, at the right place.

use gcdo::{Goal, Solver};

use crate::program::{assert_has, solve};

const DECLARED: &str =
    "event alpha, b; task lift; resource crane; link x -> y bandwidth=1; firm: horizon 9\n";

/// Each statement has `‸` where its one error starts.
const SLIPS: &[(&str, &str)] = &[
    ("‸evnt c, d", "did you mean `event`?"),
    ("‸minimze", "did you mean `minimize`?"),
    ("‸flwo x -> y during=lift throughput=1", "did you mean `flow`?"),
    ("‸battery main capacity=3", "plugin"),
    ("‸late prec alpha < b", "put `:` after it"),
    ("prec ‸alhpa < b", "did you mean `alpha`?"),
    ("prec ‸lift < b", "runs from `lift.start` to `lift.end`"),
    ("use ‸crain during=lift", "did you mean `crane`?"),
    ("use crane during=‸lfit", "did you mean `lift`?"),
    ("use crane ‸durring=lift", "did you mean `during`?"),
    ("use crane during=lift ‸during=lift", "given twice"),
    ("use crane ‸during lift", "write `during=`"),
    ("‸use crane", "needs `during=`"),
    ("retract ‸frim", "did you mean `firm`?"),
    ("retract ‸lift", "cannot be retracted"),
    ("why ‸firm", "is hard"),
    ("minimize ‸makespam", "did you mean `makespan`?"),
    ("show ‸scedule", "did you mean `schedule`?"),
    ("set search ‸tre", "did you mean `tree`?"),
    ("set threads ‸0", "from 1 to"),
    ("push; ‸pop 2", "1 open"),
    ("event ‸b", "already declared"),
    ("‸lift: horizon 1", "task `lift` is already declared"),
    ("resource ‸crane", "already declared"),
    ("link ‸y <-> x bandwidth=1", "already"),
    ("soft 1 ‸resource hoist", "declaration"),
    ("soft 1 ‸event e", "cannot be labelled or soft"),
    ("soft ‸0 horizon 1", "must be positive"),
    ("soft ‸prec alpha < b", "needs a weight"),
    ("time b - alpha ‸< 5", "write `<=`"),
    ("time b ‸> 5", "write `>=`"),
    ("time b >= ‸inf", "finite"),
    ("prec alpha ‸<= b", "strict"),
    ("prec alpha < b ‸< lift.end", "for a chain"),
    ("prec alpha ‸<", "expected a name after `<`"),
    ("time b in ‸[60, 30]", "[30, 60]"),
    ("task t duration=‸[2min, 30]", "is empty"),
    ("task t duration=‸-1", "negative"),
    ("horizon ‸0,5", "0.5"),
    ("horizon ‸1,000", "1_000"),
    ("time b in [‸0,5, 3]", "0.5"),
    ("task t duration=‸[0,5, 3]", "point"),
    ("link y -> x bandwidth=‸1,5Mbps", "1.5"),
    ("link y -> x bandwidth=‸1MBps", "bytes or bits"),
    ("link y -> x bandwidth=1 loss=‸0.1", "0.1% for a percentage, or 10%"),
    ("link y -> x bandwidth=1 delay=‸5kbps", "a rate, where a time belongs"),
    ("horizon ‸5 minutes", "did you mean `min`?"),
    ("horizon ‸33.333333333333336", "33.333333"),
    ("horizon ‸1e16", "10^15"),
    ("event ‸in", "write \"in\""),
    ("event ‸3rd", "cannot start with a digit"),
    ("event pick‸-up", "double quotes"),
    ("task pick-‸up", "double quotes"),
    ("link 1 ‸-> 2 bandwidth=1", "double quotes"),
    ("soft 2‸: horizon 1", "label comes first"),
    ("event ‸\"open", "not closed"),
    ("event ‸\"\"", "empty"),
    ("horizon 5 ‸// five", "`#`"),
    ("time b in ‸[1, 2\nminimize", "not closed"),
    ("g: soft 1 ‸{ horizon 1\n", "not closed"),
    ("g: soft 1 { horizon 1\n‸minimize", "`}` missing"),
    ("g: soft 1 { ‸{ horizon 1 }", "nested"),
    ("g: soft 1 { ‸}", "empty"),
];

#[test]
fn each_slip_gets_one_error_at_its_place() {
    assert_each_is_mended(DECLARED, SLIPS);
}

#[track_caller]
pub fn assert_each_is_mended(declared: &str, slips: &[(&str, &str)]) {
    let mut faults = String::new();
    for (slip, mend) in slips {
        let script = format!("{declared}{slip}");
        let before = script.split('‸').next().unwrap();
        let place = (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
        let error = Solver::new().load(&script.replace('‸', "")).expect_err(slip);
        if (error.count(), error.position()) != (1, Some(place)) || !error.to_string().contains(mend) {
            faults += &format!("{slip}\n  wants `{mend}` at {place:?}, and got {error}\n");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn an_error_is_drawn_at_its_line() {
    let expected = "\
error: unknown event `lnch`
   ╭─[ p.gco:3:14 ]
   │
 3 │ prec größe < lnch # soon
   │              ──┬─
   │                ╰─── did you mean `lunch`?
───╯
";
    assert_eq!(solve("event größe, lunch\n\nprec größe < lnch # soon\n", "").refusal(), expected);
}

#[test]
fn all_errors_come_before_any_solving() {
    let script = "event a, b
minimize
prec a < c or d < b
push
event e
g: soft 1 {
  time a < 5
  use hoist during=t
}
pop
horizon 5 $
prec e < a
";
    let run = solve(script, "");
    assert_has(run.refusal(), &[":3:10", ":3:15", ":7:10", ":8:7", ":8:20", ":11:11", ":12:6", "7 errors"]);
}

#[test]
fn a_failed_declaration_does_not_make_its_uses_errors() {
    let script = "task t duration=[2, 1]; resource r capacity=1s; evnt a, b; x: soft 0 horizon 1
                  use r during=t; prec t.end < a or a < b; retract x";
    assert_eq!(Solver::new().load(script).unwrap_err().count(), 4);
}

#[test]
fn a_failed_load_changes_nothing() {
    let mut solver = Solver::new();
    solver.load("event a; push; x: soft 2 horizon -1; resource r").unwrap();
    for script in
        ["event b; retract x; oops", "pop; event b; oops", "reset; oops", "push; resource s; check; oops"]
    {
        solver.load(script).unwrap_err();
        let problem = solver.problem();
        assert_eq!((solver.depth(), problem.events().len(), problem.declarations().len()), (1, 1, 1));
        assert_eq!(solver.solve(Goal::Cost).unwrap().cost(), Some(2.into()));
    }
}

#[test]
fn a_loaded_text_touches_no_file() {
    assert_has(&Solver::new().load("include Cargo.toml").unwrap_err().to_string(), &["cannot include"]);
}

#[test]
fn likely_slips_get_one_warning_each() {
    let script = "task t
mended: flow a -> b during=t throughput=1
link a -> b bandwidth=5 delay=2
typo: soft 1 flow a -> bb during=t throughput=1
slow: soft 1 flow a -> b during=t throughput=1 delay=1
minimize
event e
minimize";
    let run = solve(script, "--json");
    assert_eq!(run.answers()[1]["cost"], 2);
    assert_eq!(run.stderr.matches("warning:").count(), 2, "{}", run.stderr);
    assert_has(&run.stderr, &["no link touches node bb", "p.gco:4:1", "over the 1 allowed", "p.gco:5:1"]);
}

#[test]
fn an_empty_file_is_solved_with_a_warning() {
    let run = solve("# nothing yet\n", "--json");
    assert_eq!(run.answers()[0]["status"], "optimal");
    assert_has(&run.stderr, &["warning", "empty"]);
}
