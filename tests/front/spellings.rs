//! Files as people save and type them give the same answer as a clean one.

use crate::program::{Desk, assert_has, solve};

const CLEAN: &str = r#"# café
event é, "b c"
task t start=é end="b c" duration=[0.5s, inf]
link x -> y bandwidth=1000kbps loss=1%
link y <-> z bandwidth=1Mbps
f: soft 2 flow x -> z during=t throughput=1000kbps loss=1%
g: soft 1 flow x -> y during=t throughput=500bps
prec é < "b c"
time é >= 2min or é - "b c" >= 1s
time é - "b c" <= -3s
minimize makespan
"#;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let windows = text.replace('\n', "\r\n");
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&windows).0.into()),
        ("UTF-8 after a line of Windows-1252", [b"# \xe9\n", text.as_bytes()].concat()),
        ("CRLF and Ctrl-Z", format!("{windows}\x1a").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final line end", text.trim_end().into()),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let clean = solve(CLEAN, "--json").results();
    assert_eq!((&clean[0]["cost"], &clean[0]["objective"]), (&1.into(), &123.into()));
    for (name, bytes) in encodings(CLEAN) {
        assert_eq!(solve(&bytes, "--json").results(), clean, "{name}");
        assert_eq!(Desk::new().pipe("solve - --json", &bytes).results(), clean, "{name}, piped");
    }
}

#[test]
fn imported_formats_are_decoded_too() {
    for (name, bytes) in encodings("# café\n2 2\n0 3 1 2\n1 4 0 1\n") {
        let desk = Desk::new().with("shop.jsp", &bytes).with("outer.gco", "include shop.jsp");
        for run in [
            desk.run("solve shop.jsp --json"),
            desk.run("solve outer.gco --json"),
            desk.pipe("solve - --json", &bytes),
        ] {
            assert_eq!(run.answers()[0]["objective"], 6, "{name}");
        }
    }
}

#[test]
fn typed_variants_change_nothing() {
    let clean = solve(CLEAN, "--json").results();
    let variants: &[&[(&str, &str)]] = &[
        &[(" ", "\t"), ("b\tc", "b c")],
        &[(" ", "\u{a0}")],
        &[("minimize makespan", "MINIMIZE Makespan"), ("flow", "Flow"), ("soft", "SOFT"), (" or ", " OR ")],
        &[("during", "DURING"), ("inf", "Inf"), ("kbps", "Kbps"), ("Mbps", "MBPS"), ("2min", "2MIN")],
        &[("minimize", "minimise")],
        &[("kbps", " kbps"), ("%", " %"), ("2min", "2 min"), ("5s", "5\u{202f}s")],
        &[("=", " = "), ("> = ", ">="), ("< = ", "<=")],
        &[(" -> ", "->"), (" - ", "-"), (" <= ", "<="), (" < ", "<"), (": ", ":")],
        &[("1000", "1_000"), ("0.5", ".5"), ("2min", "+1.2e2"), ("500bps", "5E-1")],
        &[("<->", "↔"), ("->", "→"), ("<=", "≤"), (">=", "≥"), ("<", "≺"), ("inf", "∞"), ("-", "−")],
        &[("\"b c\"", "“b c”")],
        &[("event é", "event e\u{301}")],
        &[("prec é < \"b c\"", "prec \"b c\" > \"é\"")],
        &[("\ntime", "; time"), (" or ", "\n  # note\n  or "), (", ", ",\n")],
    ];
    for edits in variants {
        let script = edits.iter().fold(CLEAN.to_owned(), |script, (old, new)| {
            assert!(script.contains(old), "{old}");
            script.replace(old, new)
        });
        assert_eq!(solve(&script, "--json").results(), clean, "{script}");
    }
}

#[test]
fn lines_are_counted_alike_whatever_ends_them() {
    for line_end in ["\n", "\r\n", "\r"] {
        assert_has(solve(["event a", "", "oops"].join(line_end), "").refusal(), &["p.gco:3:1"]);
    }
}
