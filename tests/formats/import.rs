//! Each foreign format: how it is recognised, how it may be saved, and how it is refused.

use crate::support::{Folder, assert_faults_are_refused, edited, makespan, sample};

const SAMPLES: [(&str, u64); 5] =
    [("shop.jsp", 11), ("shop.txt", 11), ("project.sm", 9), ("project.rcp", 9), ("lags.sch", 8)];

fn import(name: &str, content: impl AsRef<[u8]>) -> String {
    Folder::with(name, content).run(&format!("import {name}")).output()
}

#[test]
fn each_sample_solves_directly_and_as_the_script_it_imports_to() {
    for (name, least) in SAMPLES {
        assert_eq!(makespan(name, sample(name)), Some(least), "{name}");
        assert_eq!(makespan("imported.gco", import(name, sample(name))), Some(least), "{name}");
    }
}

#[test]
fn a_format_is_told_by_extension_by_content_or_by_flag() {
    for ((name, _), format) in SAMPLES.into_iter().zip(["jsp", "taillard", "sm", "rcp", "sch"]) {
        let (text, script) = (sample(name), import(name, sample(name)));
        assert_eq!(import(&name.to_uppercase(), &text), script, "{name}");
        assert_eq!(import("instance", &text), script, "{name}");
        assert_eq!(
            Folder::with("x.gco", &text).run(&format!("import x.gco --format {format}")).output(),
            script
        );
    }
    assert_eq!(makespan("script", "# 3 3\ntask times duration=[\n4,\n5\n]\nminimize makespan"), Some(4));
}

#[test]
fn files_as_people_save_them_import_alike() {
    for (name, _) in SAMPLES {
        let (text, script) = (sample(name), import(name, sample(name)));
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(import(name, utf16), script, "{name}");
        assert_eq!(import(name, [b"Atelier \xe9t\xe9\n", text.as_bytes()].concat()), script, "{name}");
        for variant in [
            format!("\u{feff}{text}"),
            format!("{text}\x1a"),
            text.trim_end().to_owned(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n  "),
            text.replace(' ', "\t"),
            text.replace([' ', '\t'], "\u{a0}"),
            text.replace("[-", "[−"),
            text.to_uppercase(),
            text.to_lowercase(),
        ] {
            assert_eq!(import(name, &variant), script, "{variant:?}");
        }
    }
}

#[test]
fn job_shops_may_wrap_count_from_one_or_differ_in_length() {
    assert_eq!(makespan("a.jsp", "instance a\n+++++\n2 2\n1 3\n2 2\n2 4 1 1\n+++++\n"), Some(6));
    assert_eq!(makespan("a.jsp", "2 2\n0 3 1 2 0 4 -1 -1\n1 1 -1 -1\n"), Some(9));
}

#[test]
fn each_instance_of_a_taillard_file_is_solved() {
    let text = sample("shop.txt") + &edited(&sample("shop.txt"), " 3 2 2", " 3 2 20");
    let answers = Folder::with("two.txt", text).run("solve two.txt --json").answers();
    assert_eq!(
        answers.iter().map(|answer| answer["objective"].as_u64().unwrap()).collect::<Vec<_>>(),
        [11, 27]
    );
}

#[test]
fn a_release_date_delays_the_project() {
    assert_eq!(makespan("p.sm", edited(&sample("project.sm"), "4      0        5", "4 7 5")), Some(16));
}

#[test]
fn a_non_renewable_resource_is_a_budget() {
    let text = edited(&edited(&sample("project.sm"), "2   R", "1   R"), "0   N", "1   N");
    assert_eq!(makespan("p.sm", edited(&text, "    4    2\n", "4 4\n")), Some(7));
    Folder::with("p.sm", text)
        .run("import p.sm")
        .assert_refused(&["p.sm:38:", "consume 4 of this non-renewable"]);
}

#[test]
fn a_fault_is_refused_with_its_line_and_cause() {
    assert_faults_are_refused(&[
        ("project.sm", "   2        1 ", "   2        3 ", 31, "next mode of job 2, not of job 3"),
        ("project.sm", "0   D", "1   D", 11, "doubly constrained"),
        ("project.sm", ":  1\n", ":  2\n", 5, "one project"),
        ("project.sm", "):  6", "):  7", 25, "job 7"),
        ("project.sm", "  3      1     4       2    1\n", "", 31, "of job 3, not of job 4"),
        ("project.rcp", "3 3 0 1 5", "3 3 0 1 9", 4, "successor 9"),
        ("project.rcp", "4 2 1 1 6", "-4 2 1 1 6", 5, "negative"),
        ("project.rcp", "4 2 1 1 6", "4,5 2 1 1 6", 5, "decimals with a point"),
        ("project.rcp", "6 2", "6 999999999999", 1, "over the limit"),
        ("project.rcp", "6 2", "2000000 2000000", 8, "the file ends before"),
        ("lags.sch", "1\t1\t2\t2\t4", "1\t2\t2\t2\t4", 3, "multi-mode"),
        ("lags.sch", "[-4]\t", "", 4, "too few numbers"),
        ("shop.jsp", "0 2 2 1 1 4", "0 2 2 1 1 4 7", 4, "too many numbers"),
        ("shop.jsp", "0 2 2 1 1 4", "0 2 2 1 1", 4, "odd count"),
        ("shop.jsp", "0 2 2 1 1 4", "0 2 3 1 1 4", 4, "no machine 3"),
        ("shop.jsp", "0 2 2 1 1 4", "0 2 1.5 1 1 4", 4, "whole number"),
        ("shop.jsp", "0 2 2 1 1 4", "0 2 2 l 1 4", 4, "not a number"),
        ("shop.jsp", "3 3\n", "2 3\n", 5, "more numbers follow job 2"),
        ("shop.jsp", "3 3\n", "2000000 0\n", 2, "at least one machine"),
        ("shop.jsp", "3 3\n", "2000000 2000000\n", 2, "over the limit"),
        ("shop.txt", "Times", "processing times :", 3, "flow shop"),
    ]);
}

#[test]
fn a_file_cut_before_any_of_its_lines_is_refused() {
    for ((name, _), format) in SAMPLES.into_iter().zip(["jsp", "taillard", "sm", "rcp", "sch"]) {
        let text = sample(name);
        let last_number = text.rfind(|character: char| character.is_ascii_digit()).unwrap();
        for cut in text[..last_number].match_indices('\n').map(|(cut, _)| cut + 1).chain([0, last_number]) {
            let run = Folder::with(name, &text[..cut]).run(&format!("import {name} --format {format}"));
            run.assert_refused(&["the file ends before"]);
        }
    }
    let cut = sample("project.sm").trim_end_matches(['*', '\n']).to_owned();
    Folder::with("p.sm", cut).run("import p.sm").assert_refused(&["may be cut short"]);
}
