//! The tree search at the sizes of the paper's experiment. Steps are counted and never timed.

use crate::program::{Desk, assert_has, solve};

fn generated(flows: u32, seed: u32) -> String {
    Desk::new().run(&format!("generate --flows {flows} --seed {seed}")).text().to_owned()
}

#[test]
fn it_proves_what_the_learning_search_does_on_thirty_flows() {
    let mut dear = 0;
    for seed in 2..10 {
        let [tree, learning] = ["tree", "learning"].map(|search| {
            solve(generated(30, seed), &format!("--json --timeout 60 --search {search}")).answers().remove(0)
        });
        assert_eq!((&tree["status"], &tree["cost"]), (&learning["status"], &learning["cost"]), "seed {seed}");
        assert_eq!(tree["stats"]["decisions"], 0, "seed {seed}");
        dear += usize::from(tree["cost"].as_f64() > Some(0.0));
    }
    assert!(dear >= 3, "{dear}");
}

/// Two tasks must overlap, and twenty others have nothing to do with that.
#[test]
fn a_conflict_among_the_first_events_is_proved_without_the_orders_of_the_others() {
    let others: String = (0..20).map(|task| format!("task t{task} duration=1\n")).collect();
    let script = format!(
        "resource r; task a duration=5; task b duration=5; time b.start - a.start in [0, 2]
         use r during=a; soft 3 use r during=b\n{others}"
    );
    let run = solve(script, "--search tree --trace --timeout 60");
    assert_has(run.text(), &["optimal: cost 3"]);
    assert_has(&run.stderr, &["restart with the events of conflicts last"]);
}

#[test]
fn the_plain_search_starts_from_the_order_of_declaration_in_every_query() {
    let script = "event a, b, c; time a - c >= 1; soft 1 prec a < b; minimize; minimize";
    let first_orders = |search: &str| -> Vec<String> {
        let run = solve(script, &format!("--search {search} --trace"));
        let rows = run.stderr.lines().filter_map(|line| line.strip_prefix("   1  "));
        rows.map(|row| row[..3].to_owned()).collect()
    };
    assert_eq!(first_orders("plain"), ["123", "123"]);
    assert_eq!(first_orders("tree"), ["231"]);
}

#[test]
fn any_addition_can_be_left_out_and_auto_can_give_the_tree_any_budget() {
    let script = generated(4, 1) + "minimize makespan\n";
    let answers = |flags: &str| -> Vec<_> {
        let results = solve(&script, &format!("--json {flags}")).results();
        results.iter().map(|result| ["status", "cost", "objective"].map(|key| result[key].clone())).collect()
    };
    let expected = answers("--search learning");
    for addition in ["timed", "bounds", "greedy", "mending", "proving"] {
        assert_eq!(answers(&format!("--search tree --tree-without {addition}")), expected, "{addition}");
    }
    for budget in [0, 1, 30, 100_000] {
        assert_eq!(answers(&format!("--tree-budget {budget}")), expected, "{budget}");
    }
}

/// Four tasks on one machine, with wishes that conflict.
fn wishes(random: &mut fastrand::Rng) -> String {
    let mut script = "resource m\n".to_owned();
    for task in 0..4 {
        script += &format!("task t{task} duration={}; use m during=t{task}\n", random.u8(1..6));
    }
    for wish in 0..8 {
        let (task, other, low) = (wish % 4, (wish + random.usize(1..4)) % 4, random.u8(..8));
        let weight = if random.u8(..5) == 0 { String::new() } else { format!("soft {}", random.u8(1..6)) };
        script += &format!("{weight} time t{task}.start - t{other}.end in [{low}, {}]\n", low + 3);
    }
    script + "minimize makespan"
}

#[test]
fn the_answer_is_the_same_however_far_the_tree_goes_first() {
    for seed in 0..30 {
        let script = wishes(&mut fastrand::Rng::with_seed(seed));
        let [none, some, all] = ["0", "10 --tree-appetite 100", "1000000"].map(|budget| {
            let result = solve(&script, &format!("--json --tree-budget {budget}")).answers().remove(0);
            ["status", "cost", "objective"].map(|key| result[key].clone())
        });
        assert_eq!([&some, &all], [&none; 2], "seed {seed}");
    }
}
