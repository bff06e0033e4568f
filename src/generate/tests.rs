use std::collections::BTreeSet;

use clap::Parser;

use super::{Interval, Parameters, problem};
use crate::model::Decimal;
use crate::{Goal, Solver, Status};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    parameters: Parameters,
}

fn generate(flags: &str) -> Result<String, String> {
    let command = Command::try_parse_from(["generate"].into_iter().chain(flags.split_whitespace()));
    problem(&command.map_err(|error| error.to_string())?.parameters).map_err(|error| error.to_string())
}

fn statements<'a>(text: &'a str, keyword: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter(move |line| line.split(' ').any(|word| word == keyword))
}

/// The least and the greatest number after `prefix` in the statements of one keyword.
fn extremes(text: &str, keyword: &str, prefix: &str) -> String {
    let figure = |line: &str| {
        let rest = line.split_once(prefix).unwrap().1;
        rest.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap().parse::<Decimal>().unwrap()
    };
    let figures: BTreeSet<Decimal> = statements(text, keyword).map(figure).collect();
    format!("{}..{}", figures.first().unwrap(), figures.last().unwrap())
}

#[test]
fn the_seed_decides_the_problem() {
    let body = |seed| generate(&format!("--seed {seed}")).unwrap().split_once("\nlink").unwrap().1.to_owned();
    assert_eq!(body(7), body(7));
    assert_eq!((0..20).map(body).collect::<BTreeSet<_>>().len(), 20);
}

/// The problem of the flags in the heading of `text`.
fn generate_again(text: &str) -> String {
    let heading: String = text.lines().map_while(|line| line.strip_prefix('#')).collect();
    generate(heading.strip_prefix(" gcdo generate").unwrap()).unwrap()
}

#[test]
fn the_heading_gives_the_problem_again() {
    let text = generate("--flows 7 --nodes 9 --links-per-node 3 --seed 4 --delay 2 --gap 0.5..3").unwrap();
    assert_eq!(generate_again(&text), text);
}

/// People publish flags in place of problems, and fastrand has changed its sequences between minor versions.
#[test]
fn published_problems_stay_the_same() {
    assert_eq!(generate("").unwrap(), include_str!("released/default.gco"));
    let sparse = include_str!("released/sparse.gco");
    assert_eq!(generate_again(sparse), sparse);
}

#[test]
fn the_defaults_are_the_papers() {
    let text = generate("--flows 30").unwrap();
    let counts = ["link", "task", "flow", "soft", "time"].map(|keyword| statements(&text, keyword).count());
    assert_eq!(counts, [6 * 5, 30, 30, 24, 6]);
    assert!(text.contains("\nhorizon 300s\n"));
    // Enough draws to reach both ends of each range.
    let text = generate("--flows 10000 --nodes 80").unwrap();
    for (keyword, prefix, range) in [
        ("link", "bandwidth=", "500..1000"),
        ("link", "delay=", "0.1..0.3"),
        ("link", "loss=", "0.1..0.3"),
        ("task", "duration=[", "20..80"),
        ("time", "in [0, ", "1..100"),
    ] {
        assert_eq!(extremes(&text, keyword, prefix), range, "{keyword} {prefix}");
    }
    let text = generate("--flows 5000 --link-bandwidth 1000 --link-delay 0 --link-loss 0").unwrap();
    let ranges = ["throughput=", "delay=", "loss="].map(|prefix| extremes(&text, "flow", prefix));
    assert_eq!(ranges, ["600..1000", "0.1..0.3", "0.1..0.3"]);
}

#[test]
fn flags_set_the_ranges_and_the_mesh() {
    let text = generate(
        "--flows 500 --nodes 50 --links-per-node 4 --horizon 25 --throughput 0.5..2 --delay 9..9.002 --loss 9",
    )
    .unwrap();
    let ranges = ["throughput=", "delay=", "loss="].map(|prefix| extremes(&text, "flow", prefix));
    assert_eq!(ranges, ["0.5..2", "9..9.002", "9..9"]);
    assert_eq!(extremes(&text, "task", "duration=["), "20..25");
    for node in 0..50 {
        assert_eq!(text.matches(&format!("link n{node} ->")).count(), 4);
    }
}

#[test]
fn problems_load_and_every_flow_has_a_route() {
    for seed in 0..10 {
        for mesh in
            ["", "--nodes 2 --link-bandwidth 800", "--nodes 12 --links-per-node 2 --delay 0.5..1 --loss 0.7"]
        {
            let flags = format!("--flows 4 --seed {seed} {mesh}");
            let mut solver = Solver::new();
            solver.load(&generate(&flags).unwrap()).unwrap();
            assert_eq!(solver.warnings().unwrap(), [], "{flags}");
            assert_eq!(solver.solve(Goal::Check).unwrap().status, Status::Feasible, "{flags}");
        }
    }
}

#[test]
fn impossible_flags_are_refused() {
    for (flags, cause) in [
        ("--throughput 2000", "has a route"),
        ("--delay 0.05 --nodes 200", "has a route"),
        ("--links-per-node 6", "at most 5"),
        ("--horizon 10", "no task fits"),
        ("--loss 5..101", "at most 100"),
        ("--nodes 1", "--nodes"),
        ("--flows 0", "--flows"),
        ("--delay 3..1", "empty"),
        ("--delay=-1..1", "negative"),
        ("--delay 1s..2s", "without a unit"),
    ] {
        let error = generate(flags).unwrap_err();
        assert!(error.contains(cause), "{flags}: {error}");
    }
}

#[test]
fn the_library_refuses_what_no_flag_can_say() {
    let (paper, vast) = (Parameters::default(), Decimal::from_billionths(i128::MAX));
    for (parameters, flag) in [
        (Parameters { flows: 0, ..paper }, "--flows"),
        (Parameters { flows: u32::MAX, ..paper }, "--flows"),
        (Parameters { nodes: 0, ..paper }, "--nodes"),
        (Parameters { links_per_node: Some(0), ..paper }, "--links-per-node"),
        (Parameters { horizon: vast, ..paper }, "--horizon"),
    ] {
        assert!(problem(&parameters).unwrap_err().to_string().starts_with(flag), "{parameters:?}");
    }
    assert!(Interval::new(0, vast).is_err());
}
