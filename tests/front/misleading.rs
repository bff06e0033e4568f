//! Answers that are right, and would mislead without a warning or a word more.

use crate::program::{Desk, assert_has, solve};

fn warnings(script: &str) -> Vec<String> {
    serde_json::from_value(solve(script, "--json").answers()[0]["warnings"].clone()).unwrap()
}

#[test]
fn a_time_that_an_origin_makes_doubtful_gets_a_warning() {
    for (origin, statement, warning) in [
        (
            "T08:00",
            "time a >= 9:30",
            "the 9:30 on line 2 counts from the origin, which is not midnight, so it means Mon 2027-03-01 17:30",
        ),
        ("T08:00", "resource r from=9:30", "not midnight"),
        ("T08:00", "soft 1 horizon 17:00", "not midnight"),
        ("T08:00", "task t duration=9:30; time t.start - a >= 0:30; time a >= 9h30min", ""),
        ("", "time a >= 9:30", ""),
        ("", "time a >= 20270302", "the 20270302 on line 2 is a number of seconds"),
        ("", "time a >= 202703020930", "is a number of seconds"),
        ("", "time a >= 1803945600", "is a number of seconds"),
        ("", "time a in [86400, 20271399]", ""),
        ("", "soft 10/h time a <= 2027-03-05", "the 2027-03-05 on line 2 means the start of that day"),
        ("", "time a in [2027-03-02, 2027-03-05]", "the 2027-03-05 on"),
        ("", "horizon 2027-03-05", "start of that day"),
        ("", "time a <= 2027-03-05T00:00; time a >= 2027-03-02; time a == 2027-03-03", ""),
        ("", "x: horizon 2027-03-05; retract x", ""),
    ] {
        let found = warnings(&format!("origin 2027-03-01{origin}; event a\n{statement}"));
        assert_eq!(found.len(), usize::from(!warning.is_empty()), "{statement}: {found:?}");
        assert!(found.concat().contains(warning), "{statement}: {found:?}");
    }
}

#[test]
fn a_wish_that_books_a_second_resource_gets_a_warning() {
    for (rest, count) in [
        ("use ana during=t or use ben during=t; soft 5 use ana during=t", 1),
        (
            "when who == a { use ana during=t }; when who == b { use ben during=t }; soft 5 use ana during=t",
            1,
        ),
        ("when who == a { use ana during=t }; when who == b { use ben during=t }; soft 5 pick who == a", 0),
        ("use ben during=t; soft 5 use ana during=t", 0),
    ] {
        let found =
            warnings(&format!("resource ana; resource ben; choice who in [a, b]; task t duration=1; {rest}"));
        assert_eq!(found.iter().filter(|text| text.contains("books ana for t")).count(), count, "{rest}");
    }
}

#[test]
fn a_task_that_is_left_out_has_chosen_nothing() {
    let script = "resource m1; resource m2; stock power initial=10; horizon 1h; order: soft 1 task job duration=2h
        place: { use m1 during=job; take power amount=4 at=job.start } or { use m2 during=job }
        choice machine in [m1, m2]; when machine == m1 { use m1 during=job }; when machine == m2 { use m2 during=job }
        choice shift in [day]; task real duration=1min; tool: use m1 during=real or use m2 during=real
        minimize; show chart";
    let folder = Desk::new().with("p.gco", script);
    let run = folder.run("solve p.gco --chart p.svg --csv p.csv");
    for output in [run.text(), &folder.read("p.svg"), &folder.read("p.csv")] {
        assert!(output.contains("tool") && output.contains("shift"), "{output}");
        assert!(!output.contains("place") && !output.contains("machine"), "{output}");
    }
}

#[test]
fn replanning_says_that_the_end_moved() {
    let script = "resource r; task a duration=1h; use r during=a; minimize makespan
        close r from=0 to=3h; minimize changes; minimize changes";
    let text = solve(script, "").text().to_owned();
    assert_has(&text, &["note: the end moves from 1:00 to 4:00, which is 3h later"]);
    assert_eq!(text.matches("the end moves").count(), 1);
}

#[test]
fn contacts_that_never_overlap_are_the_only_reason() {
    let script =
        "link sat -> relay bandwidth=9 from=1:00 to=1:10; link relay -> ground bandwidth=9 from=3:00 to=3:10
        task dl duration=5min; flow sat -> ground during=dl throughput=5; explain";
    let reasons = solve(script, "--json").answers()[0]["reasons"].clone();
    assert_eq!(reasons.as_array().unwrap().len(), 1, "{reasons}");
    let words = "the contacts never overlap: sat -> relay is up from 1:00 to 1:10, and relay -> ground is up from 3:00";
    assert_has(reasons[0]["message"].as_str().unwrap(), &[words]);
}

#[test]
fn an_instant_is_written_one_way() {
    let text = solve("task t duration=2h; time t.end >= 40:00; minimize makespan", "").text().to_owned();
    assert_eq!((text.matches("40:00").count(), text.matches("1d").count()), (2, 0), "{text}");
}
