//! Shops as people keep them: ragged, open, several in a file, or in another format than the one assumed.

use crate::support::{Folder, Run, edited, makespan, sample};

fn solve(text: impl AsRef<[u8]>, flags: &str) -> Run {
    Folder::with("p.txt", text).run(format!("solve p.txt --json {flags}").trim_end())
}

/// Each answer's instance and objective.
fn objectives(run: Run) -> Vec<String> {
    run.answers().iter().map(|answer| format!("{} {}", answer["instance"], answer["objective"])).collect()
}

#[test]
fn each_line_may_be_a_job_of_its_own_length() {
    let run = solve(sample("ragged.jsp"), "");
    assert_eq!(run.stderr, "");
    assert_eq!(objectives(run), ["null 9"]);
    // Three lines that hold as many pairs as two full jobs would, and a job that returns to a machine.
    assert_eq!(makespan("p.jsp", "3 2\n0 1\n1 2\n0 3 1 4 0 5\n"), Some(12));
}

#[test]
fn a_fault_in_a_ragged_shop_is_shown_where_it_is() {
    for (old, new, line, cause) in [
        ("2 2 0 1 1 3", "2 2 9 1 1 3", 5, "no machine 9"),
        ("1 4\n", "1 4 2\n", 4, "odd count"),
        ("3 3\n", "4 3\n", 5, "the file ends before the machine of job 4"),
    ] {
        solve(edited(&sample("ragged.jsp"), old, new), "")
            .assert_refused(&[&format!("p.txt:{line}:"), cause]);
    }
}

#[test]
fn a_doubtful_reading_gets_a_warning() {
    for (text, least, warning) in [
        (&*edited(&sample("shop.jsp"), "0 2 2 1 1 4", "0 2 2 1"), 10, "p.txt:4: only this job"),
        ("2 4\n0 1 1 4 2 4 3 1\n0 4 1 1 2 1 3 4\n", 12, "p.txt:1: all jobs visit the machines in one order"),
        ("2 2\n1 2\n2 1\n", 2, "--format openshop"),
        ("2 2\n1 1 2 3\n1 2 1 3 2 4\n", 3, "read as a flexible job shop"),
        ("2 10\n1 2 0 2 1 3\n1 2 0 3 1 2\n", 2, "--format jsp"),
        ("2 3\n1 2 0 2 1 3\n1 2 0 3 1 2\n", 2, "--format jsp"),
        ("1 2\n1 1 0 5\n", 6, "--format fjs"),
    ] {
        let run = solve(text, "");
        assert!(run.stderr.contains(warning), "{run:?}");
        assert_eq!(objectives(run), [format!("null {least}")], "{text}");
    }
    assert_eq!(solve(sample("shop.jsp"), "").stderr, "");
    for arguments in ["solve p.fjs", "solve p.txt --format fjs"] {
        let text = "2 10\n1 2 0 2 1 3\n1 2 0 3 1 2\n";
        assert_eq!(Folder::with("p.fjs", text).and("p.txt", text).run(arguments).stderr, "");
    }
}

#[test]
fn each_result_of_a_collection_says_which_it_is() {
    let (collection, taillard) = (sample("collection.txt"), sample("shop.txt").repeat(2));
    assert_eq!(objectives(solve(&collection, "")), [r#""one" 6"#, r#""two" 7"#]);
    assert_eq!(objectives(solve(&taillard, "")), [r#""1" 11"#, r#""2" 11"#]);
    let text = Folder::with("p.txt", &collection).run("solve p.txt").output();
    assert!(
        text.starts_with("instance one\noptimal") && text.contains("\n\ninstance two\noptimal"),
        "{text}"
    );
    let folder =
        Folder::with("p.txt", collection).and("p.gco", "include p.txt; event late; minimize makespan");
    assert_eq!(objectives(folder.run("solve p.gco --json")), [r#""one" 6"#, r#""two" 7"#, "null 7"]);
}

#[test]
fn an_instance_is_picked_by_name_or_by_place() {
    let collection = sample("collection.txt");
    for name in ["two", "TWO", "2"] {
        assert_eq!(objectives(solve(&collection, &format!("--instance {name}"))), [r#""two" 7"#]);
    }
    solve(&collection, "--instance three").assert_refused(&["no instance `three`", "one, two"]);
    solve(edited(&collection, "instance two", "instance one"), "--instance one").assert_refused(&["several"]);
    solve(sample("project.rcp"), "--instance 1").assert_refused(&["no instances"]);
    solve("event a", "--instance 1").assert_refused(&["no instances"]);
    let folder =
        Folder::with("p.txt", &collection).and("r.json", solve(&collection, "--instance one").output());
    assert!(folder.run("verify p.txt r.json --instance one").output().starts_with("valid"));
    assert_eq!(makespan("p.gco", folder.run("import p.txt --instance one").output()), Some(6));
}

#[test]
fn a_short_instance_does_not_borrow_from_the_next() {
    solve(edited(&sample("collection.txt"), " 1 4 0 1\n", ""), "").assert_refused(&["job 2"]);
}

#[test]
fn an_open_shop_does_a_jobs_operations_in_any_order_but_one_at_a_time() {
    assert_eq!(objectives(solve(sample("open.txt"), "--format openshop")), ["null 18"]);
    assert_eq!(objectives(solve("2 2\n5 7\n6 4\n", "--format openshop")), ["null 12"]);
    // In Taillard's form, both long operations are on machine 1.
    let instance = "number of jobs, number of machines, time seed, machine seed, upper bound, lower bound :\n\
                    2 2 1 1 13 13\nprocessing times :\n5 7\n6 4\nmachines :\n2 1\n1 2\n";
    assert_eq!(objectives(solve(instance.repeat(2), "--format openshop")), [r#""1" 13"#, r#""2" 13"#]);
    solve(instance, "").assert_refused(&["--format openshop"]);
}

#[test]
fn a_refusal_says_what_the_file_seems_to_be() {
    let flow_shop = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n\
                     2 2 1 13 13\nprocessing times :\n5 7\n6 4\n";
    for (name, text, flags, advice) in [
        ("p.txt", &*sample("open.txt"), "", "an open shop: try `--format openshop`"),
        ("p.jsp", &sample("shop.fjs"), "", "a flexible job shop: try `--format fjs`"),
        ("p.fjs", &sample("shop.jsp"), "", "a job shop: try `--format jsp`"),
        ("p.sm", &sample("project.rcp"), "", "`--format rcp`"),
        ("p.txt", &sample("relay.json"), " --format ionrc", "`--format hdtn`"),
        ("p.gco", &sample("shop.jsp"), "", "`--format jsp`"),
        ("p.gco", &sample("project.sm"), "", "`--format sm`"),
        ("p.gco", &sample("ring.graph"), "", "`--format repetita`"),
        ("p.txt", flow_shop, "", "permutation flow shop"),
        ("p.txt", flow_shop, " --format openshop", "permutation flow shop"),
        ("p.txt", "2\n0 5\n5 0\n0 100\n0 100\n", "", "a tour with time windows"),
        ("p.txt", "26 24 79 46 32 35 73 74\n14 67 86 46 78 40 29 94\n", "", "without a header"),
        ("p.demands", "DEMANDS 1\nlabel src dest bw\nd0 0 1 30\n", "", "REPETITA's demands"),
        ("p.graphml", "<?xml version=\"1.0\"?>\n<graphml/>\n", "", "XML"),
        ("p.json", "{\"jobs\": [1, 2]}", "", "JSON without a list of `contacts`"),
    ] {
        Folder::with(name, text).run(&format!("solve {name}{flags}")).assert_refused(&[advice]);
    }
}
