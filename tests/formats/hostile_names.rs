//! Whatever a name holds, it stays text in every output.

use std::collections::BTreeSet;

use crate::support::{Folder, export, svg, table};

const NAMES: [&str; 12] = [
    "</text><script>alert(1)</script>",
    "]]><!-- &amp; &#0;",
    "a\" onload=\"x",
    "x\\\"]; evil [label=\\N\\",
    "| Real) (assert false) (exit) ;",
    "=1+1",
    " @SUM(A1)",
    "a;-2+3,\"b\"",
    "\x1b[2J\x1b]0;title\x07",
    "\u{9b}31m\u{202e}gpj",
    "\u{1}\u{fffe}\u{ffff}\u{85}\u{2028}",
    "作業 größe",
];

/// The name as a task, an event, a resource, a node, a dropped flow, a missed deadline, a choice, a stock, a kind and
/// an absent task, all in one plan.
fn script(name: &str) -> String {
    let [name, flow, dropped, due, absent] =
        ["", "f", "d", "m", "a"].map(|suffix| format!("\"{}{suffix}\"", name.replace('"', "\"\"")));
    format!(
        "event {name}, last\nresource {name}\nlink {name} -> y bandwidth=5\n\
         task {name} start={name} end=last duration=10\nuse {name} during={name}\n\
         {flow}: flow {name} -> y during={name} throughput=4\n\
         {dropped}: soft 1 use {name} during={name}\n{due}: soft 1 horizon 5\n\
         choice {name} in [{name}]\nstock {name} initial=1\nsetup {name} time=1\nclose {name} from=20\n\
         when {name} == {name} {{ take {name} amount=1 }} or {{ horizon 1 }}\n\
         soft 1 {{ task {absent}; use {name} during={absent} amount=2 kind={name} }}\n"
    )
}

fn is_inert(text: &str) -> bool {
    !text.contains(|character: char| (character.is_control() && character != '\n') || character == '\u{202e}')
}

#[test]
fn in_svg() {
    let vocabulary = |text: &str| -> BTreeSet<String> {
        let document = roxmltree::Document::parse(text).unwrap();
        let names = document
            .descendants()
            .flat_map(|node| node.attributes().map(|a| a.name()).chain([node.tag_name().name()]));
        names.map(str::to_owned).collect()
    };
    let usual = vocabulary(&svg(&script("plain")));
    for name in NAMES {
        let text = svg(&script(name));
        assert!(is_inert(&text) && vocabulary(&text) == usual, "{text}");
        let document = roxmltree::Document::parse(&text).unwrap();
        let is_shown = document.descendants().any(|node| node.text().is_some_and(|text| text.contains(name)));
        assert!(is_shown || !is_inert(name), "{name}");
    }
}

/// What is left of a text without its comments and the stretches between `quote`s.
fn skeleton(text: &str, quote: char, comment: Option<char>) -> String {
    let (mut skeleton, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        skeleton.push(character);
        let Some(closer) =
            (character == quote).then_some(quote).or((Some(character) == comment).then_some('\n'))
        else {
            continue;
        };
        while let Some(inner) = characters.next().filter(|&inner| inner != closer) {
            if inner == '\\' && closer == '"' {
                assert!(matches!(characters.next(), Some('"' | '\\' | 'n')), "{text}");
            }
            assert!(inner != '\\' || closer != '|', "{text}");
        }
    }
    skeleton
}

#[test]
fn in_dot_and_smt2() {
    for (target, quote, comment) in [("dot", '"', None), ("smt2", '|', Some(';'))] {
        let usual = skeleton(&export(&script("plain"), target), quote, comment);
        for name in NAMES {
            let text = export(&script(name), target);
            assert!(is_inert(&text), "{text}");
            assert_eq!(skeleton(&text, quote, comment), usual, "{text}");
        }
    }
}

#[test]
fn in_csv() {
    for name in NAMES {
        let rows = table(&script(name));
        assert_eq!(rows.len(), 5);
        for cell in rows[1..].iter().flatten().flat_map(|cell| cell.split(';')) {
            assert!(is_inert(cell) && !cell.trim_start().starts_with(['=', '+', '-', '@']), "{cell}");
        }
        assert!(rows[1][0].replace('\'', "") == name || !is_inert(name), "{rows:?}");
    }
}

#[test]
fn on_the_terminal() {
    for name in NAMES {
        let folder = Folder::with("p.gco", script(name) + "minimize\nshow chart");
        let chart = folder.run("solve p.gco").output();
        assert!(chart.contains('▒') && is_inert(&chart), "{chart}");
        let stranger = serde_json::json!({"times": {format!("{name}?"): 0}});
        let folder = folder.and("r.json", stranger.to_string());
        for command in ["verify p.gco r.json", "verify p.gco r.json --json"] {
            let report = folder.run(command);
            assert!(report.stdout.contains("no event") && is_inert(&report.stdout), "{report:?}");
        }
    }
}

#[test]
fn a_graph_has_no_character_that_xml_forbids() {
    let graph = export(&script("a\u{fffe}\u{ffff}"), "dot");
    assert!(graph.contains("a\u{fffd}\u{fffd}") && !graph.contains(['\u{fffe}', '\u{ffff}']), "{graph}");
}
