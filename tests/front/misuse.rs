//! A slip with choices, rates or clocks gets one error at its place, which shows the right form.

use crate::diagnostics::assert_each_is_mended;
use crate::program::{Desk, assert_has, solve};

const DECLARED: &str = "task a; task b; resource r; resource s; link x -> y bandwidth=1; stock silo
choice crew in [red, blue]; soft 5 task lesson; order: soft 2 { task cut; task weld }\n";

#[test]
fn alternatives_and_conditions() {
    let slips = [
        ("use r ‸or s during=a", "`use r during=a or use s during=a`"),
        ("use s ‸or r during=b amount=2 # two", "`use s during=b amount=2 or use r during=b amount=2`"),
        ("use r during=a ‸or b", "repeat the keyword"),
        ("use ‸[r, s] during=a", "or use s during=a"),
        ("use ‸or during=a", "reserved"),
        ("use r during=a or ‸soft 2 use s during=a", "one weight"),
        ("use r during=a ‸and b", "own line"),
        ("prec a.end < b.start ‸and b.end < a.start", "own line"),
        ("use r during=a ‸soft 3", "before the body"),
        ("{ horizon 1 } or ‸resource t", "declaration"),
        ("{ use r during=a ‸or use s during=a }", "cannot be nested"),
        ("{ horizon 9; ‸{ horizon 1 } or { horizon 2 } }", "cannot be nested"),
        (
            "{\n  ‸when crew == red {\n    horizon 1\n  }\n  horizon 2\n} or {\n  horizon 3\n}",
            "cannot be nested",
        ),
        ("{ time a.end ‸< 5 }\nor { horizon 1 }", "write `<=`"),
        ("when crew == red ‸use r during=a", "has braces"),
        ("when crew == red { horizon 1 } or ‸horizon 2", "has braces"),
        ("when crew == ‸red", "has braces"),
        ("when crew == red ‸or crew == blue { horizon 1 }", "joined by `and`"),
        ("when crew == red ‸soft 2 { horizon 1 }", "comes first"),
        ("when crew ‸{ horizon 1 }", "when crew == red"),
        ("when a.end ‸<= 5 { horizon 1 }", "when crew == red"),
        ("horizon 5 ‸when crew == red", "condition comes first"),
        ("if ‸crew == red { horizon 1 }", "`when CHOICE == OPTION"),
        ("when crew == red { horizon 1 } ‸else { horizon 2 }", "`when CHOICE != OPTION"),
        ("when ‸(crew == red) { horizon 1 }", "no parentheses"),
        ("use ‸crew during=a", "`when crew == OPTION"),
        ("task t duration=3 ‸or 4", "or task slow"),
        ("pick ‸crwe == red", "did you mean `crew`?"),
        ("pick ‸shift == day", "declare it first: choice shift in"),
        ("pick crew == ‸bleu", "did you mean `blue`?"),
        ("when crew != ‸green { horizon 1 }", "its options are red, blue"),
        ("choice ‸crew in [x]", "already declared"),
        ("choice c in [x, y, ‸x]", "listed twice"),
        ("choice c in [‸]", "at least one option"),
        ("choice c in [‸1, 2]\npick c == \"1\"", "double quotes"),
        ("choice c ‸= [x, y]", "choice crew in [red, blue]"),
        ("soft 1 ‸choice c in [x]", "cannot be labelled or soft"),
    ];
    assert_each_is_mended(DECLARED, &slips);
}

#[test]
fn tasks_that_may_be_left_out() {
    let slips = [
        ("soft 1 task t start=‸a.end", "takes no `start=` or `end=`"),
        ("task t start=‸lesson.end", "may be left out"),
        ("give silo amount=1 at=‸cut.end", "always exists"),
        ("minimize ‸lesson.end", "cannot stand in a goal"),
        ("maximize ‸weld.start", "cannot stand in a goal"),
        ("retract ‸order", "holds task `cut`"),
        ("retract ‸lesson", "`push`"),
        ("{ task t duration=1 } or { task ‸t duration=2 }", "declare it once"),
        ("soft 1 task ‸cut", "task `cut` is already declared"),
        ("‸optional task t", "soft 5 task"),
        ("soft 1 { task t duration=‸-1; use r during=t }\nuse s during=t", "negative"),
    ];
    assert_each_is_mended(DECLARED, &slips);
}

#[test]
fn rates_and_goals() {
    let slips = [
        ("soft 1/h ‸flow x -> y during=a throughput=1", "drop the `/`"),
        ("soft 1/h ‸task t", "one `time` bound or one `horizon`"),
        ("soft 1/h ‸time a.end <= 1 or b.end <= 1", "declare a choice"),
        ("soft 1/h ‸{ horizon 1; horizon 2 }", "of its own"),
        ("soft 1/h ‸horizon 1 or horizon 2", "when CHOICE == OPTION"),
        ("soft 1/‸hour horizon 1", "did you mean `h`?"),
        ("soft 1/‸kbps horizon 1", "where a time belongs"),
        ("soft 1/‸11min horizon 1", "divides a week"),
        ("soft 1/‸0s horizon 1", "divides a week"),
        ("soft 1/3 ‸horizon 1", "write a decimal"),
        ("soft ‸5h horizon 1", "`soft 5/h`"),
        ("soft 5 ‸per hour horizon 1", "`soft 50/h`"),
        ("soft ‸0/h horizon 1", "positive"),
        ("‸maximize", "maximize a"),
        ("maximize ‸makespan", "takes an event"),
    ];
    assert_each_is_mended(DECLARED, &slips);
}

#[test]
fn clocks_and_dates() {
    let slips = [
        ("horizon ‸2027-03-01T09:30\nhorizon 2027-03-02", "origin 2027-03-01T00:00"),
        ("origin ‸2027-02-30\nhorizon 2027-03-02", "not a date"),
        ("origin ‸2027-3-1", "write it like 2027-03-01"),
        ("origin ‸9:30", "is a date"),
        ("origin 2027-03-01 ‸09:30", "with a `T`"),
        ("origin 2027-03-01; origin ‸2027-03-01", "already declared"),
        ("origin 2027-03-01; close r from=2027-03-02 ‸09:30", "with a `T`"),
        ("origin 2027-03-01; close r from=‸2027-02-01", "before the origin"),
        ("origin 2027-03-01; horizon ‸-2027-03-02", "no sign"),
        ("origin 2027-03-01; use r during=a amount=‸2027-03-02", "a time, where a plain number belongs"),
        ("origin 01‸/03/2027", "2027-03-01"),
        ("horizon ‸9am", "21:30"),
        ("horizon ‸9:75", "from 00 to 59"),
        ("horizon ‸9:5", "two digits"),
        ("horizon ‸9:30pm", "21:30"),
        ("horizon 9:30 ‸pm", "21:30"),
        ("horizon ‸1h30", "1h30min"),
        ("horizon ‸1h30m", "did you mean `min`?"),
        ("horizon ‸30min1h", "largest to the smallest"),
        ("horizon 1h ‸30min", "no spaces"),
        ("task t duration=1h ‸30min", "no spaces"),
        ("task t duration=‸2 days", "did you mean `d`?"),
        ("horizon ‸1653439153w6d", "10^15"),
        ("close r to=5; prec a.end < ‸\"@5\"", "is a moment"),
    ];
    assert_each_is_mended(DECLARED, &slips);
}

#[test]
fn a_query_that_fails_is_shown_at_its_command() {
    assert_has(solve("event a\n\nmaximize a\n", "").refusal(), &["p.gco:3:1", "maximize a"]);
    let run = Desk::new().pipe("repl --json", "event a\nmaximize a\nhorizon 4\nmaximize a\n");
    assert_has(&run.stdout, &["\"error\"", "\"objective\":4"]);
}
