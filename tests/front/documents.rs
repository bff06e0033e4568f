//! The manual's snippets, the tutorial's transcript and the examples of `help` all run.

use crate::program::{Desk, assert_has, project_file, solve};

fn blocks<'a>(document: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = document.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// A folder with the tables that a page shows, each in a block that opens with `csv` and its name.
fn desk_for(page: &str) -> Desk {
    let fenced = page.split("```").skip(1).step_by(2);
    let tables = fenced.filter_map(|block| block.strip_prefix("csv ")?.split_once('\n'));
    tables.fold(Desk::new(), |desk, (name, rows)| desk.with(name, rows))
}

/// A line without the spaces that align its columns.
fn squeezed(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether `text` is `pattern`, in which each `…` stands for anything.
fn fits(text: &str, pattern: &str) -> bool {
    let pieces: Vec<&str> = pattern.split('…').collect();
    let [first, middle @ .., last] = &pieces[..] else { return text == pattern };
    let after_middle =
        |rest| middle.iter().try_fold(rest, |rest: &str, piece| Some(rest.split_once(piece)?.1));
    text.strip_prefix(first).and_then(after_middle).is_some_and(|rest| rest.ends_with(last))
}

#[test]
fn the_language_reference_runs_and_gives_the_answers_it_states() {
    assert_snippets_run("docs/language.md", 10);
    assert_snippets_run("docs/tables.md", 2);
}

#[test]
fn each_recipe_of_the_cookbook_states_an_answer_and_gives_it() {
    let cookbook = project_file("docs/cookbook.md");
    for recipe in cookbook.split("\n## ").skip(1) {
        assert!(blocks(recipe, "gco").iter().any(|block| block.contains("#> optimal")), "{recipe}");
    }
    assert_snippets_run("docs/cookbook.md", 12);
}

fn assert_snippets_run(path: &str, at_least: usize) {
    let page = project_file(path);
    let snippets = blocks(&page, "gco");
    assert!(snippets.len() >= at_least);
    for snippet in snippets {
        let run = desk_for(&page).with("p.gco", snippet).run("solve p.gco");
        assert_eq!(run.stderr, "", "{snippet}");
        let printed: String = run.text().lines().map(|line| squeezed(line) + "\n").collect();
        let mut rest = &*printed;
        for (_, stated) in snippet.lines().filter_map(|line| line.split_once("#> ")) {
            rest = rest
                .split_once(&squeezed(stated))
                .unwrap_or_else(|| panic!("`{stated}` is not in:\n{}", run.stdout))
                .1;
        }
    }
}

#[test]
fn the_readmes_problem_has_the_answers_in_its_comments() {
    let readme = project_file("README.md");
    let [first, model] = blocks(&readme, "gco")[..] else { panic!("it has two scripts") };
    let gist = |answer: &serde_json::Value| format!("{} {}", answer["cost"], answer["relaxed"]);
    assert_eq!(gist(&solve(first, "--json").answers()[0]), r#"2 ["beams"]"#);
    let desk = desk_for(&readme).with("p.gco", model);
    let answers: Vec<String> = desk.run("solve p.gco --json").answers().iter().map(gist).collect();
    assert_eq!(answers, [r#"2 ["due[beams]"]"#, r#"5 ["due[ship]"]"#]);
    let files = ["gco", "csv"].map(|kind| project_file(&format!("examples/first/lifts.{kind}")));
    assert_eq!(files, [model.to_owned(), desk.read("lifts.csv")]);
}

#[test]
fn the_tutorial_is_a_true_transcript() {
    let tutorial = project_file("docs/tutorial.md");
    let mut exchanges: Vec<(String, String, String)> = Vec::new();
    for line in blocks(&tutorial, "console").concat().lines() {
        match line.split_once("> ").filter(|(prompt, _)| prompt.starts_with("gcdo")) {
            Some((prompt, typed)) => exchanges.push((prompt.to_owned(), typed.to_owned(), String::new())),
            None => exchanges.last_mut().unwrap().2 += &format!("{line}\n"),
        }
    }
    assert!(exchanges.len() > 20);
    // A marker on each entry's line splits the output without moving any line number.
    let marker = "no help on `next`; `help` lists the topics\n";
    let input: String = exchanges.iter().map(|(_, typed, _)| format!("{typed}; help next\n")).collect();
    let run = desk_for(&tutorial).pipe("repl", input);
    let answers: Vec<&str> = run.text().split_terminator(marker).collect();
    assert_eq!(answers.len(), exchanges.len());
    let mut depth = 0;
    for ((prompt, typed, shown), answer) in exchanges.iter().zip(answers) {
        assert_eq!(*prompt, if depth == 0 { "gcdo".to_owned() } else { format!("gcdo[{depth}]") }, "{typed}");
        depth += i32::from(typed == "push") - i32::from(typed == "pop");
        let answer = answer.replace("<stdin>", "<repl>").replace("; help next", "");
        assert!(fits(answer.trim(), shown.trim()), "`{typed}` gives:\n{answer}");
    }
}

#[test]
fn help_lists_every_keyword_with_examples_that_run() {
    let overview = Desk::new().pipe("repl", "help");
    let listed = overview.text().lines().filter(|line| line.starts_with("  "));
    let words: Vec<&str> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(words.len() >= 26 && words.contains(&"flow"));
    for word in words {
        let entry = Desk::new().pipe("repl", format!("help {word}"));
        let examples = entry.text().split("\n\n").nth(1).expect(word);
        let declared = match word {
            "event" | "link" | "resource" | "choice" | "stock" => "",
            "task" | "soft" => "event a, b, c",
            _ => {
                "event a, b, c; task lift; task upload; task mix; task pack; resource crane; stock silo
                 link n1 <-> n2 bandwidth=1
                 choice crew in [red, blue]; late: soft 1 horizon 9; push; push; push"
            }
        };
        let run = Desk::new()
            .with("mission.gco", "")
            .with("orders.csv", "Id")
            .with("plant.xlsx", include_bytes!("sheets/jobs.xlsx"))
            .with("plan.json", r#"{"times": {}}"#)
            .pipe("repl", format!("{declared}\n{}", examples.replace("Machines", "Notes")));
        assert_eq!(run.status, Some(0), "{examples}\n{}", run.stderr);
    }
    assert_has(Desk::new().pipe("repl", "help close").text(), &["close crane", "close n1 <-> n2"]);
    assert_has(Desk::new().pipe("repl", "help flwo").text(), &["did you mean `flow`?"]);
}
