//! Contact plans and topologies: their units, their names, and what becomes of their oddities.

use crate::support::{Folder, assert_faults_are_refused, edited, sample};

const SAMPLES: [&str; 4] = ["relay.ionrc", "relay.json", "ring.gml", "ring.graph"];

/// The statements, without the keyword `link`, and the warnings.
fn import(name: &str, text: impl AsRef<[u8]>) -> (Vec<String>, String) {
    let run = Folder::with(name, text).run(&format!("import {name}"));
    let warnings = run.stderr.clone();
    let script = run.output();
    let statements = script.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    (statements.map(|line| line.trim_start_matches("link ").to_owned()).collect(), warnings)
}

#[track_caller]
fn assert_imports(name: &str, text: &str, statements: &[&str], warning: &str) {
    let (found, warnings) = import(name, text);
    assert_eq!(found, statements, "{text}");
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{text}\n{warnings}");
}

#[test]
fn each_format_has_its_own_units_and_keeps_its_names() {
    let relay = [
        r#""2" -> "1" bandwidth=1Mbps delay=300s from=0s to=7200s"#,
        r#""2" -> "3" bandwidth=8kbps delay=1s from=3600s to=4500s"#,
        r#""3" -> "2" bandwidth=128kbps delay=1s from=600s to=900s"#,
        r#""3" -> "2" bandwidth=256kbps delay=1s from=3600s to=4500s"#,
    ];
    let zoo = [
        r#""7" <-> "New York" bandwidth=155Mbps"#,
        r#""7" <-> "Zürich" bandwidth=2500Mbps"#,
        r#""New York" <-> "Zürich" bandwidth=10Gbps"#,
    ];
    let repetita = [
        r#""0_New_York" <-> "1_Gate_#2" bandwidth=9953280kbps delay=0.001913s"#,
        r#""1_Gate_#2" -> "2_Denver" bandwidth=1Gbps delay=0.000552s"#,
        r#""2_Denver" -> "0_New_York" bandwidth=155Mbps delay=0.002738s"#,
    ];
    for (name, statements) in SAMPLES.into_iter().zip([&relay[..], &relay, &zoo, &repetita]) {
        let text = sample(name);
        for variant in [text.replace('\n', " \r\n\r\n"), format!("\u{feff}{}", text.trim_end()), text] {
            assert_imports(name, &variant, statements, "");
            assert_imports("unnamed", &variant, statements, "");
        }
    }
}

#[test]
fn ion_commands_change_the_plan_in_turn() {
    let plan = "a range +0 +99 1 2 0\na contact +0 +10 1 2 125\n@ +20\na contact +0 +10 1 2 250\n";
    let [first, second] =
        [r#""1" -> "2" bandwidth=1kbps from=0s to=10s"#, r#""1" -> "2" bandwidth=2kbps from=20s to=30s"#];
    for (more, statements, warning) in [
        ("d contact +0 1 2", &[first][..], ""),
        ("@ 0\nd contact +0 1 2", &[second], ""),
        ("d contact * 1 2", &[], ""),
        ("c contact +0 1 2 500", &[first, &second.replace("2kbps", "4kbps")], ""),
        ("q\nd contact * 1 2", &[first, second], ""),
        ("d contact +1 1 2", &[first, second], "p.ionrc:5: a command to change or delete finds nothing"),
        (
            "a contact +0 +9 1 1 9\na contact +0 +9 2 2 9",
            &[first, second],
            ":5 (the first of 2): a contact from a node to itself",
        ),
        ("a contact -1 -1 1 1 0\na contact 0 0 1 2 0", &[first, second], "(the first of 2): a registration"),
        (
            "a contact +50 +50 1 2 9\na contact +50 +40 1 2 9",
            &[first, second],
            "of 2): a contact that does not end",
        ),
        ("a range +50 +40 1 2 9", &[first, second], "a range that does not end"),
        ("a contact +2 +5 1 2 125", &[first, second], "p.ionrc:5: contacts of one link overlap"),
        ("a contact +10 +15 1 2 250 0.5", &[first, &second.replace("30s", "35s")], "taken as certain"),
        ("d range * 1 2", &[first, second], "no range"),
    ] {
        assert_imports("p.ionrc", &format!("{plan}{more}\n"), statements, warning);
    }
    let host = format!("## begin ionadmin\n{plan}## end ionadmin\n## begin ltpadmin\na span 1 10 10\n");
    assert_imports("host.rc", &host, &[first, second], "");
}

#[test]
fn ion_numbers_have_the_base_that_ion_gives_them() {
    for (contact, link, warning) in [
        (
            "+0010 +0100 1 2 01000",
            r#""1" -> "2" bandwidth=4.096kbps from=8s to=64s"#,
            "(the first of 3): a number with a leading zero is octal",
        ),
        ("+0x10 +0XfF 0x1 02 0x7d", r#""1" -> "2" bandwidth=1kbps from=16s to=255s"#, ""),
        ("+00 +07 1 2 125.0", r#""1" -> "2" bandwidth=1kbps from=0s to=7s"#, ""),
        ("+0 +7 1 2 1e3", r#""1" -> "2" bandwidth=8kbps from=0s to=7s"#, "ION would stop"),
    ] {
        assert_imports(
            "p.ionrc",
            &format!("! 1\na range +0 +999 1 2 0\na contact {contact}\n"),
            &[link],
            warning,
        );
    }
    let link = r#""8" -> "9" bandwidth=1kbps delay=9s from=0s to=7s"#;
    assert_imports("p.ionrc", "a range +0 +9 8 9 011\na contact +0 +7 010 9 125\n", &[link], "octal");
}

#[test]
fn ion_hosts_and_regions_become_one_network() {
    let plan = |from: u8| format!("a contact +0 +60 {from} {0} 125\na range +0 +60 {from} {0} 0\n", from + 1);
    let host = |tag: &str, plan: &str| {
        format!(
            "## begin ionadmin {tag}\n{plan}## end ionadmin {tag}\n## begin bpadmin {tag}\na scheme ipn\n## end bpadmin {tag}\n"
        )
    };
    let links =
        [r#""1" -> "2" bandwidth=1kbps from=0s to=60s"#, r#""2" -> "3" bandwidth=1kbps from=0s to=60s"#];
    let (first, second) = (plan(1), plan(2));
    for (text, links, warning) in [
        (
            host("a", &format!("{first}@ +9\nq\n")) + &host("b", &second),
            &links[..],
            ":10: the hosts' contact plans differ",
        ),
        (host("a", &first) + &host("b", &first), &links[..1], ""),
        (
            host("a", &format!("## begin ionadmin b\n{first}")).replacen(
                "## begin bp",
                &format!("{second}## end ionadmin b\n## begin bp"),
                1,
            ),
            &links,
            "",
        ),
        (format!("^ 1\n{first}^ 2\n{second}"), &links, ":5: contacts of several regions"),
        (format!("^ 7\n{first}^ 7\n{second}"), &links, ""),
    ] {
        assert_imports("p.rc", &text, links, warning);
    }
}

#[test]
fn the_small_delays_of_a_graph_without_positions_are_milliseconds() {
    for (first, position, delay, seconds, warning) in [
        ("", "0.0", 29, "0.029", "read as milliseconds"),
        ("", "51.5", 29, "0.000029", ""),
        ("", "0.0", 2900, "0.0029", ""),
        ("0_", "0.0", 29, "0.000029", ""),
    ] {
        let text = format!(
            "NODES 2\nlabel x y\n{first}a 0.0 {position}\n1_b 0.0 0.0\nEDGES 1\nl 0 1 100 5 {delay}\n"
        );
        let link = format!(r#""{first}a" -> "1_b" bandwidth=5kbps delay={seconds}s"#);
        assert_imports("p.graph", &text, &[&link], warning);
    }
}

#[test]
fn an_ion_range_holds_backwards_only_from_the_lower_node() {
    let contacts = "a contact +0 +10 9 10 125\na contact +0 +10 10 9 125\n";
    let link =
        |ends: &str, delay: &str, from, to| format!("{ends} bandwidth=1kbps{delay} from={from}s to={to}s");
    let [both, up, down] = [r#""10" <-> "9""#, r#""9" -> "10""#, r#""10" -> "9""#];
    for (ranges, statements, warning) in [
        ("+0 +10 9 10 3", vec![link(both, " delay=3s", 0, 10)], ""),
        ("+0 +10 10 9 3", vec![link(down, " delay=3s", 0, 10), link(up, "", 0, 10)], "no range"),
        (
            "+0 +10 10 9 2,+0 +10 9 10 3",
            vec![link(down, " delay=2s", 0, 10), link(up, " delay=3s", 0, 10)],
            "",
        ),
        (
            "+0 +4 9 10 3,+4 +10 9 10 5",
            vec![link(both, " delay=3s", 0, 4), link(both, " delay=5s", 4, 10)],
            "",
        ),
        (
            "+1 +2 9 10 3,+4 +5 9 10 5",
            vec![link(both, " delay=3s", 0, 4), link(both, " delay=5s", 4, 10)],
            "outside",
        ),
    ] {
        let ranges: String = ranges.split(',').map(|range| format!("a range {range}\n")).collect();
        let statements: Vec<&str> = statements.iter().map(String::as_str).collect();
        assert_imports("p.ionrc", &format!("{contacts}{ranges}"), &statements, warning);
    }
}

#[test]
fn the_first_date_of_an_ion_plan_is_the_origin() {
    let plan = "@ 2028/02/28-23:00:00\na range +0 +99999 1 2 0\na contact +60 2028/03/01-00:00:00 1 2 125\n";
    let statements = [
        "origin 2028-02-28T23:00:00Z",
        r#""1" -> "2" bandwidth=1kbps from=2028-02-28T23:01:00Z to=2028-03-01T00:00:00Z"#,
    ];
    assert_imports("p.ionrc", plan, &statements, "");
    let mixed = "a range +0 +99999 1 2 0\n@ 2028/02/28-23:00:00\na contact +60 +90000 1 2 125\n";
    assert_imports("p.ionrc", mixed, &statements, "both dates and times from now");
}

#[test]
fn a_dated_plan_keeps_its_dates_under_the_scripts_own_origin() {
    let plan = "a contact 2028/03/01-00:00:00 2028/03/01-01:00:00 1 2 125\n";
    for (origin, end) in [("", 10), ("origin 2028-03-01T00:00+01:00", 3610)] {
        let script = format!(
            "{origin}\ninclude p.ionrc\ntask t duration=10\nflow \"1\" -> \"2\" during=t throughput=1\nminimize makespan"
        );
        let answers = Folder::with("p.ionrc", plan).and("p.gco", script).run("solve p.gco --json").answers();
        assert_eq!(answers[0]["objective"], end, "{origin}");
    }
}

#[test]
fn hdtn_has_older_and_unlimited_rates() {
    let plan = |rest: &str| {
        format!(
            r#"{{"contacts": [{{"source": "18446744073709551615", "dest": 2.0, "startTime": 0, "endTime": "9"{rest}}}]}}"#
        )
    };
    for (rest, bandwidth, warning) in [
        (r#", "owlt": 0, "rate": 3"#, "3Mbps", ""),
        (r#", "owlt": 0, "rate": 3, "rateBitsPerSec": 1"#, "0.001kbps", ""),
        (r#", "owlt": 0, "rateBitsPerSec": 0"#, "1000000Gbps", "no limit"),
        (r#", "rate": 3"#, "3Mbps", "no `owlt`"),
    ] {
        let link = format!(r#""18446744073709551615" -> "2" bandwidth={bandwidth} from=0s to=9s"#);
        assert_imports("p.json", &plan(rest), &[&link], warning);
    }
    let backwards = plan(r#", "owlt": 0, "rate": 3"#).replace(r#""startTime": 0"#, "\n\"startTime\": 10");
    assert_imports("p.json", &backwards, &[], "p.json:2: a contact that does not end after it starts");
}

#[test]
fn the_oddities_of_a_topology_get_a_treatment_and_a_warning() {
    let graph = |more: &str| {
        format!(
            r#"graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 LinkSpeedRaw 5e3 ] {more} ]"#
        )
    };
    let link = r#""2" <-> "a" bandwidth=5kbps"#;
    for (more, statements, warning) in [
        ("directed 1", &[r#""a" -> "2" bandwidth=5kbps"#][..], ""),
        ("edge [ source 2 target 2 LinkSpeedRaw 9 ]", &[link], "to itself is left out"),
        ("edge [ source 2 target 1 LinkStatus \"Planned\" ]", &[link], "only planned"),
        ("edge [ source 2 target 1 LinkStatus \"Under Construction\" ]", &[link], "only planned"),
        (
            "node [ id 3 label \"Z&uuml;rich &#75;&ouml;ln &amp;lt; R&D\" ] edge [ source 2 target 3 LinkSpeedRaw 5e3 LinkStatus \"Dark\" ]",
            &[r#""2" <-> "Zürich Köln &lt; R&D" bandwidth=5kbps"#, link],
            "unknown `LinkStatus`",
        ),
        ("node [ id 3 ]", &[link], "without links"),
        ("node [ id 3 label \"a\" ]", &[r#""2" <-> "a_1" bandwidth=5kbps"#], "share a label"),
        (
            "edge [ source 2 target 1 LinkSpeedRaw 1000 ]",
            &[r#""2" <-> "a" bandwidth=6kbps  # parallel links, as one"#],
            "sum of their speeds",
        ),
        (
            "node [ id 3 label \"b&quot;\nquit\" ] edge [ source 2 target 3 ]",
            &[link, r#""2" <-> "b"" quit" bandwidth=5kbps  # the file has no speed"#],
            "the file's lowest, 5kbps",
        ),
    ] {
        assert_imports("p.gml", &graph(more), statements, warning);
    }
    let without_speeds = graph("").replace("LinkSpeedRaw 5e3", "");
    assert_imports(
        "p.gml",
        &without_speeds,
        &[r#""2" <-> "a" bandwidth=1Gbps  # the file has no speed"#],
        "1Gbps",
    );
}

#[test]
fn a_fault_is_refused_with_its_line_and_cause() {
    assert_faults_are_refused(&[
        ("relay.ionrc", "a contact +0 +300", "a contcat +0 +300", 9, "expected a command"),
        ("relay.ionrc", "+0 +300 3 2 16000", "+0 +300 3 2", 9, "the line ends before the rate"),
        ("relay.ionrc", "+0 +300 3", "10 300 3", 9, "expected a time"),
        ("relay.ionrc", "+0 +300 3", "+0 +090 3", 9, "as octal"),
        ("relay.ionrc", "@ +600", "@ 2027/02/30-00:00:00", 8, "expected a time"),
        ("relay.json", "\"endTime\": 900, ", "", 4, "missing field `endTime`"),
        ("relay.json", "{\n", "// A relay\n{\n", 1, "not valid JSON"),
        ("relay.json", "128000", "-1", 4, "negative"),
        ("relay.json", "  ]\n}", "", 6, "the file ends before"),
        ("ring.gml", "target 7", "target 8", 25, "no node with the id 8"),
        ("ring.gml", "id 7", "id 1", 13, "has the id 1 too"),
        ("ring.gml", "  ]\n]", "  ]\n", 2, "the file ends before"),
        ("ring.graph", "edge_2 1 2", "edge_2 1 3", 11, "no node 3"),
        ("ring.graph", " 1000000 552", " 552", 11, "the line ends before"),
        ("ring.graph", "EDGES 4", "EDGES 5", 12, "the file ends before"),
        ("ring.graph", "weight bw delay", "bw weight delay", 8, "expected the columns"),
    ]);
}

#[test]
fn a_topology_is_included_beside_ones_own_flows() {
    let script = "include ring.gml\ntask t duration=5\nflow \"7\" -> \"New York\" during=t throughput=1Gbps";
    let graph = edited(&sample("ring.gml"), "LinkSpeedRaw 155000000.0", "LinkSpeedRaw 1.0 ] node [ id 9");
    let run = Folder::with("ring.gml", graph).and("p.gco", script).run("solve p.gco --json");
    assert!(run.stderr.contains("warning: ring.gml:32: a node without links"), "{run:?}");
    let answer = run.answers().remove(0);
    assert_eq!(answer["warnings"][0], "ring.gml:32: a node without links is left out");
    assert_eq!(answer["routes"][0]["path"], serde_json::json!(["7", "Zürich", "New York"]));
}

#[test]
fn a_flow_waits_for_a_contact_that_is_long_enough() {
    for name in ["relay.ionrc", "relay.json"] {
        let script = format!(
            "include {name}\ntask dump duration=10min\nflow \"3\" -> \"1\" during=dump throughput=100kbps\nminimize makespan"
        );
        let answers =
            Folder::with(name, sample(name)).and("p.gco", script).run("solve p.gco --json").answers();
        assert_eq!(answers[0]["objective"], 4200, "{name}");
    }
}
