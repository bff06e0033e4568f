//! Each example gives the answers that its comments state.

use serde_json::Value;

use crate::support::{Folder, project_file};

const ANSWERS: [(&str, &[&str]); 8] = [
    (
        "satellite-day.gco",
        &["optimal 26 31140 order[crops]", "order[crops] 36 order[port]", "optimal 34.15 31380 order[crops]"],
    ),
    ("maintenance-night.gco", &["optimal 12.5", "optimal 52.5 bill"]),
    ("factory-week.gco", &["optimal 20 302400", "optimal 1070 302400"]),
    ("mission.gco", &["optimal 1 deadline", "optimal 3 C", "optimal 1 80 deadline"]),
    ("downlinks.gco", &["optimal 5 fresh_ice send_crops"]),
    ("workshop.gco", &["optimal 11 16 due[chairs] due[shelf]"]),
    (
        "busy-day.gco",
        &[
            "optimal 9 attend_stand_up eat_lunch report_by_noon",
            "eat_lunch 10 attend_stand_up hold_interview report_by_noon",
        ],
    ),
    (
        "what-if.gco",
        &[
            "optimal 2 copy_files",
            "copy_files 5 copy_mail",
            "2 copy_files 5 copy_mail",
            "infeasible",
            "audit database",
            "optimal 0 25200",
            "optimal 0 14400",
        ],
    ),
];

/// The words of an answer that do not depend on which optimal plan was found.
fn gist(answer: &Value) -> Vec<String> {
    match answer {
        Value::Object(fields) => {
            let keys = ["status", "why", "cost", "objective", "relaxed", "conflict", "alternatives"];
            keys.iter().filter_map(|key| fields.get(*key)).flat_map(gist).collect()
        }
        Value::Array(values) => {
            let mut values = values.clone();
            values.sort_by_key(|value| value.as_str().map(str::to_owned));
            values.iter().flat_map(gist).collect()
        }
        Value::String(text) => vec![text.clone()],
        other => vec![other.to_string()],
    }
}

#[test]
fn each_example_gives_its_answers_without_a_warning_and_its_last_plan_verifies() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/data")).unwrap();
    let tables: Vec<String> =
        files.map(|file| format!("data/{}", file.unwrap().file_name().display())).collect();
    for (name, expected) in ANSWERS {
        let folder = Folder::with(name, project_file(&format!("examples/{name}")));
        let folder = tables
            .iter()
            .fold(folder, |folder, file| folder.and(file, project_file(&format!("examples/{file}"))));
        let run = folder.run(&format!("solve {name} --json"));
        assert!(!run.stderr.to_lowercase().contains("warning"), "{run:#?}");
        let folder = folder.and("result.json", &run.stdout);
        let answers: Vec<String> = run.answers().iter().map(|answer| gist(answer).join(" ")).collect();
        assert_eq!(answers, expected, "{name}");
        assert!(folder.run(&format!("verify {name} result.json")).output().starts_with("valid"), "{name}");
    }
}

#[test]
fn no_example_is_left_out() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        // A plugin's script is tested with that plugin.
        let is_covered =
            ["battery.gco", "kiln.gco"].contains(&&*name) || ANSWERS.iter().any(|(known, _)| *known == name);
        assert!(is_covered || !name.ends_with(".gco"), "{name}");
    }
}
