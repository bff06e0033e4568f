//! Links that come and go: windows, closures and fixed routes.

use gcdo::testkit::audit;
use gcdo::theories::{Close, Flow, Link, Route};
use gcdo::{Constraint, Decimal, Explanation, Goal, Plan, Search, Solver, Status, TaskDuration};

use crate::support::slots::Network;
use crate::support::{assert_covered, ensure, hold, seeds};

fn loaded(script: &str) -> Solver {
    let mut solver = Solver::new();
    solver.load(script).unwrap_or_else(|error| panic!("{error}"));
    solver
}

fn best_plan(solver: &mut Solver) -> Plan {
    solver.solve(Goal::Makespan).unwrap().plan.unwrap()
}

fn paths(plan: &Plan) -> Vec<String> {
    Route::all(plan).iter().map(|route| route.path.join(" ")).collect()
}

fn reasons(script: &str) -> Vec<String> {
    let Explanation::Conflict(conflict) = loaded(script).explain().unwrap() else {
        panic!("there is a plan")
    };
    conflict.reasons.into_iter().map(|reason| reason.message).collect()
}

#[test]
fn optima_agree_with_trying_every_start_and_path() {
    let (mut dear, mut handovers) = (0, 0);
    for seed in seeds(200) {
        let mut random = fastrand::Rng::with_seed(seed);
        // Six nodes have too many paths to list.
        let (nodes, needs) = if seed % 10 == 0 { (6, 3) } else { (random.u32(3..5), 7) };
        let moments = [&[][..], &[3], &[2, 4], &[1, 3, 4, 6]][seed as usize % 4];
        hold(seed, Network::random(&mut random, nodes, moments, 4, needs), |network| {
            let expected = network.optimum().map(|cost| Decimal::from(u64::from(cost)));
            let mut solver = loaded(&network.to_string());
            solver.options_mut().search = [Search::Auto, Search::Learning][random.usize(..2)];
            let outcome = solver.solve(Goal::Cost)?;
            let status = if expected.is_some() { Status::Optimal } else { Status::Infeasible };
            ensure!(
                (outcome.status, outcome.cost()) == (status, expected),
                "{outcome:?} should cost {expected:?}"
            );
            let routes = outcome.plan.iter().flat_map(Route::all).collect::<Vec<_>>();
            handovers += usize::from(routes.windows(2).any(|pair| pair[0].flow == pair[1].flow));
            dear += usize::from(expected > Some(Decimal::ZERO));
            Ok(())
        });
    }
    assert_covered("a cost and a change of path", dear.min(handovers), 15);
}

#[test]
fn conflicts_and_facts_hold_in_every_order() {
    let (mut bounds, mut facts) = (0, 0);
    for seed in seeds(12) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (moments, events) = [(&[2, 4][..], 3), (&[3], 4), (&[2, 4], 3), (&[], 4)][seed as usize % 4];
        hold(seed, Network::random(&mut random, 3, moments, 3, 4), |network| {
            let report = audit(&loaded(&network.script(Some(events))))?;
            (bounds, facts) = (bounds + report.bounding_constraints, facts + report.facts);
            Ok(())
        });
    }
    assert_covered("bounding constraints and facts", bounds.min(facts), 30);
}

#[test]
fn a_flow_passes_from_one_contact_to_the_next_unless_its_route_is_fixed() {
    for (fixed, cost, expected) in [(false, 0, &["sat east base", "sat west base"][..]), (true, 4, &[])] {
        let mut solver = Solver::new();
        solver.declare(Link::new("sat", "east", 500).until(10)).unwrap();
        solver.declare(Link::new("sat", "west", 500).since(10).until(20)).unwrap();
        ["east", "west"].iter().for_each(|station| solver.declare(Link::new(station, "base", 500)).unwrap());
        let dump = solver.add_task("dump", TaskDuration::exactly(15)).unwrap();
        let flow = Flow::new("sat", "base", dump, 300);
        solver.add(Constraint::soft(4, if fixed { flow.fixed() } else { flow })).unwrap();
        let plan = best_plan(&mut solver);
        assert_eq!(plan.cost, cost.into());
        assert_eq!(paths(&plan), expected);
    }
}

const TRIANGLE: &str = "link a <-> b bandwidth=10; link a <-> c bandwidth=10; link c <-> b bandwidth=10\n";

#[test]
fn only_the_flows_on_a_closed_link_move() {
    let mut solver = loaded(&format!(
        "{TRIANGLE} task live duration=8; time live.start == 0; task work duration=2; time work.start == 3
         close a <-> b during=work
         flow c -> b during=live throughput=4; flow a -> b during=live throughput=6"
    ));
    let paths = paths(&best_plan(&mut solver));
    assert_eq!(paths.iter().filter(|path| path.starts_with('c')).collect::<Vec<_>>(), ["c b"]);
    assert!(paths.len() <= 3 && paths.last().unwrap() == "a c b", "{paths:?}");
}

#[test]
fn later_declarations_loosen_and_are_closed_too() {
    let mut solver =
        loaded("link a -> b bandwidth=5 to=3; task t duration=4; flow a -> b during=t throughput=1");
    assert_eq!(solver.solve(Goal::Check).unwrap().status, Status::Infeasible);
    solver.declare(Link::new("a", "b", 1).since(3).until(9)).unwrap();
    assert_eq!(best_plan(&mut solver).makespan(), 4.into());
    solver.add(Constraint::hard(Close::both_links("b", "a").since(1).until(2))).unwrap();
    assert_eq!(best_plan(&mut solver).makespan(), 6.into());
    solver.load("link b -> a bandwidth=1; task u duration=7; flow b -> a during=u throughput=1").unwrap();
    assert_eq!(best_plan(&mut solver).makespan(), 9.into());
}

#[test]
fn a_year_of_short_contacts_is_refused_at_once() {
    let contact =
        |day| format!("link sat -> madrid bandwidth=9 from={}min to={}min\n", 1440 * day, 1440 * day + 12);
    let year: String = (0..365).map(contact).collect();
    let script = format!("{year} task dump duration=15min; flow sat -> madrid during=dump throughput=1");
    let mut solver = loaded(&script);
    let outcome = solver.solve(Goal::Check).unwrap();
    assert!(outcome.status == Status::Infeasible && outcome.stats.evaluations < 5, "{outcome:?}");
    let why = "madrid is in view of sat for 12min at most, and dump needs 15min";
    assert_eq!(solver.warnings().unwrap()[0].message, why);
    assert!(reasons(&script).iter().any(|reason| reason == why), "{:?}", reasons(&script));
}

#[test]
fn reasons_name_the_times_and_the_closures() {
    let live = "task live duration=2h; time live.start == 0\n";
    for (script, reason) in [
        (
            "link a -> b bandwidth=9; fix: close a -> b from=1h to=3h; f: flow a -> b during=live throughput=1",
            "from 1h to 3h, while fix closes a -> b, there is no route from a to b that meets the needs of f",
        ),
        (
            "link a -> b bandwidth=9 to=1h; link a -> b bandwidth=5 from=1h
             f: flow a -> b during=live throughput=3; g: flow a -> b during=live throughput=4",
            "from 1h on, f and g overlap and need 7kbps where a can send 5kbps",
        ),
        (
            "link a -> b bandwidth=9 to=1h; link a -> c bandwidth=9 from=1h; link c -> b bandwidth=9
             f: flow a -> b during=live throughput=3 route=fixed",
            "no fixed route of f works until 1h, and also from 1h on",
        ),
    ] {
        let found = reasons(&format!("{live}{script}"));
        assert!(found.iter().any(|each| each == reason), "{found:?}");
    }
}

#[test]
fn a_plan_from_elsewhere_is_held_against_windows_closures_and_fixed_routes() {
    let script = |direct: &str, rest: &str| {
        format!(
            "link a -> b {direct} to=2; link a -> c bandwidth=5 from=2; link c -> b bandwidth=5
             task t duration=4; time t.start == 0; flow a -> b during=t throughput=3 delay=1 {rest}"
        )
    };
    let plan = best_plan(&mut loaded(&script("bandwidth=5", "")));
    for (script, fault) in [
        (script("bandwidth=5", "route=fixed"), "its route is fixed, but changes at @2"),
        (script("bandwidth=5", "; fix: close c -> b from=2"), "takes link c -> b while fix closes it"),
        (script("bandwidth=2", "; link a -> b bandwidth=5 from=2"), "carries 3kbps of 2kbps"),
        (script("bandwidth=5 delay=2", "; link a -> b bandwidth=5 from=2"), "has a delay of 2,"),
        (
            script("bandwidth=5", "").replace("from=2", "to=2"),
            "takes link a -> c outside its windows, after @2",
        ),
    ] {
        let faults = loaded(&script).verify(&plan).unwrap();
        assert!(faults.iter().any(|each| each.message.contains(fault)), "{faults:?}");
    }
}

#[test]
fn bad_windows_and_closures_are_refused_at_their_place() {
    for (line, message) in [
        (
            "link a -> b bandwidth=1 from=4 to=6",
            "already declared from 2 to 5, and its windows must not overlap",
        ),
        ("link b <-> a bandwidth=1", "link `a -> b` is already declared from 2 to 5"),
        ("link a -> b bandwidth=1 from=7 to=7", "`to` must be later than `from`"),
        ("close b -> a", "there is no link `b -> a`, only one the other way"),
        ("close a -> b during=t to=3", "but not both"),
        ("flow a -> b during=t throughput=1 route=short", "write `route=fixed`"),
    ] {
        let mut solver = loaded("link a -> b bandwidth=1 from=2 to=5; task t");
        let error = solver.load(line).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(solver.problem().moments().len(), 2);
    }
}
