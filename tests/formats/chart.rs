//! What the SVG chart shows, and where.

use roxmltree::{Document, Node};

use crate::support::{Folder, project_file, svg};

fn number(node: Node<'_, '_>, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

fn texts<'a>(document: &'a Document<'_>, tag: &str) -> Vec<&'a str> {
    document
        .descendants()
        .filter(|node| node.has_tag_name(tag))
        .filter_map(|node| node.text())
        .map(str::trim)
        .collect()
}

/// The shape whose tooltip starts so.
fn shape<'a>(document: &'a Document<'_>, tip: &str) -> Node<'a, 'a> {
    let is_tip = |node: &Node<'_, '_>| node.has_tag_name("title") && node.text().unwrap().starts_with(tip);
    document
        .descendants()
        .find(is_tip)
        .and_then(|node| node.parent())
        .unwrap_or_else(|| panic!("no shape for {tip}"))
}

fn assert_on_the_page(text: &str) {
    assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
    let document = Document::parse(text).unwrap();
    let page = document.root_element();
    for node in document.descendants() {
        for (attributes, extent) in
            [(["x", "x1", "x2", "width"], "width"), (["y", "y1", "y2", "height"], "height")]
        {
            for attribute in attributes.into_iter().filter(|&attribute| node.has_attribute(attribute)) {
                assert!((0.0..=number(page, extent)).contains(&number(node, attribute)), "{node:?}");
            }
        }
    }
}

#[test]
fn the_readmes_picture_is_the_missions_chart() {
    let redraw = "run `gcdo solve examples/mission.gco --chart docs/images/mission.svg`";
    let (saved, fresh) =
        (project_file("docs/images/mission.svg"), svg(&project_file("examples/mission.gco")));
    assert_on_the_page(&saved);
    // Tasks b and c may trade their lengths at no cost, so only what all optimal plans share is compared.
    for text in [&saved, &fresh] {
        let document = Document::parse(text).unwrap();
        let shown = texts(&document, "text");
        for expected in
            ["Cost 1, makespan 80", "Relaxed: deadline (1)", "deadline 70", "A, D", "n1 → n3 → n2"]
        {
            assert!(shown.contains(&expected), "{expected}: {redraw}");
        }
        assert_eq!(texts(&document, "style"), texts(&Document::parse(&fresh).unwrap(), "style"), "{redraw}");
    }
}

#[test]
fn bars_stand_at_their_times_and_losses_are_marked() {
    let text = svg("resource r capacity=4\n\
        task a duration=20; time a.start == 0; use r during=a amount=3\n\
        task b duration=30; time b.start == 10; extra: soft 2 use r during=b amount=2\n\
        task c duration=35; time c.start == 15; use r during=c; due: soft 1 time c.end <= 45");
    assert_on_the_page(&text);
    let document = Document::parse(&text).unwrap();
    let tick = |label| {
        number(
            document.descendants().find(|node| node.is_element() && node.text() == Some(label)).unwrap(),
            "x",
        )
    };
    for (tip, class, start, end) in
        [("a: 0–20, r (3)", "kept", "0", "20"), ("b: 10–40, extra dropped", "dropped", "10", "40")]
    {
        let bar = shape(&document, tip);
        assert_eq!(bar.attribute("class"), Some(class));
        assert!((number(bar, "x") - tick(start)).abs() < 0.2);
        assert!((number(bar, "x") + number(bar, "width") - tick(end)).abs() < 0.2);
    }
    assert_eq!(shape(&document, "due: at 50, the limit is 45").attribute("class"), Some("miss"));
    for expected in ["Relaxed: extra (2), due (1)", "extra dropped", "due missed", "peak 4 of 4"] {
        assert!(texts(&document, "text").contains(&expected), "{expected}");
    }
}

#[test]
fn each_link_carries_the_flows_routed_over_it() {
    let text = svg("link s -> m bandwidth=10; link m -> t bandwidth=20; link t -> s bandwidth=5\n\
        task a duration=10; horizon 10\n\
        both: { flow s -> t during=a throughput=7; flow m -> t during=a throughput=2 }");
    let document = Document::parse(&text).unwrap();
    for (tip, class) in
        [("s → m: peak 7 of 10kbps", "busy"), ("m → t: peak 9 of 20kbps", "busy"), ("t → s: idle", "idle")]
    {
        assert_eq!(shape(&document, tip).attribute("class"), Some(class));
    }
    assert!(texts(&document, "text").contains(&"s → m → t"));
}

#[test]
fn the_nodes_of_a_crowded_network_do_not_overlap() {
    let star: String = (0..49).map(|i| format!("link hub <-> station{i} bandwidth=1\n")).collect();
    let text = svg(&star);
    assert_on_the_page(&text);
    let document = Document::parse(&text).unwrap();
    let nodes: Vec<_> =
        document.descendants().filter(|node| node.attribute("class") == Some("node")).collect();
    assert_eq!(nodes.len(), 50);
    for (place, &a) in nodes.iter().enumerate() {
        for &b in &nodes[..place] {
            let precedes = |a, b, (start, size)| number(a, start) + number(a, size) < number(b, start);
            let axes = [("x", "width"), ("y", "height")];
            assert!(axes.into_iter().any(|axis| precedes(a, b, axis) || precedes(b, a, axis)), "{a:?} {b:?}");
        }
    }
}

#[test]
fn the_axis_is_in_the_scripts_units() {
    for (duration, tick) in [
        ("2h", "1:30"),
        ("120 min", "100min"),
        ("7200", "7000"),
        ("9d", "4d"),
        ("5d; origin 2027-03-01T08:00", "Fri"),
        ("20d; origin 2027-03-01", "Mon 03-15"),
    ] {
        let text = svg(&format!("task a2h duration={duration}"));
        assert!(texts(&Document::parse(&text).unwrap(), "text").contains(&tick), "{duration}");
    }
}

#[test]
fn odd_plans_stay_on_the_page() {
    let chain: String =
        (0..1500).map(|i| format!("task t{i} duration=1; time t{i}.start == {i}\n")).collect();
    for script in [
        "minimize",
        "event a",
        "soft 1 { task t; horizon -1 }; resource r from=5 to=6; stock s; take s amount=0",
        "task t duration=1e15s; time t.start == 1w; origin 2027-03-01; resource r from=1h; use r during=t",
        "task t duration=0; resource r capacity=0; use r during=t amount=0",
        "task t duration=0.000000001; time t.start == 1800000000",
        "task t duration=1e15; task u duration=1e15; prec t.end < u.start",
        "task t; soft 1 horizon -5; soft 1 prec t.end < t.start; soft 1 flow x -> y during=t throughput=1",
        "task t; flow x -> x during=t throughput=1; link a -> b bandwidth=0; link c <-> d bandwidth=1",
        &format!(
            "task {0} duration=1; link {0} -> b bandwidth=1; flow {0} -> b during={0} throughput=1",
            "W".repeat(900)
        ),
        &chain,
    ] {
        assert_on_the_page(&svg(script));
    }
}

#[test]
fn a_chart_shows_decisions_closed_time_changeovers_and_stocks() {
    let text = svg(crate::export::WORKSHOP);
    assert_on_the_page(&text);
    let document = Document::parse(&text).unwrap();
    let shown = texts(&document, "text");
    for expected in [
        "Missed: due by 30min (5)",
        "Left out: extra",
        "Chosen: crew = red, tool (saw)",
        "due missed by 30min",
        "4 of 9 taken",
    ] {
        assert!(shown.contains(&expected), "{expected}: {shown:?}");
    }
    assert!(!shown.contains(&"extra") && !text.contains('@') && !text.contains("laser:"), "{shown:?}");
    let edges = |tip| {
        let shape = shape(&document, tip);
        [number(shape, "x"), number(shape, "x") + number(shape, "width")].map(f64::round)
    };
    let [first, second] = ["a: 1:00–2:00", "b: 3:30–4:30"].map(edges);
    let (closure, changeover) =
        (edges("saw: closed by lunch, 2:00–2:30"), edges("saw: 1h30min from oak to ash"));
    assert_eq!(edges("saw: outside its windows, 0:00–1:00")[1], first[0]);
    assert_eq!([closure[0], changeover[0], changeover[1]], [first[1], first[1], second[0]]);
}

/// Fifty cuts of an hour on one saw, of which the last is late.
fn cuts() -> String {
    let cut = |i| format!("task cut_{i} duration=1h; time cut_{i}.start == {i}h; use saw during=cut_{i}\n");
    format!(
        "origin 2027-03-01; resource saw\n{}due: soft 1 time cut_49.end <= 1h\n",
        (0..50).map(cut).collect::<String>()
    )
}

#[test]
fn a_long_plan_gets_lanes_and_a_range_shows_a_part() {
    let folder = Folder::with("p.gco", cuts());
    let drawn = |flags: &str| {
        folder.run(format!("solve p.gco --chart p.svg {flags}").trim()).output();
        assert_on_the_page(&folder.read("p.svg"));
        folder.read("p.svg")
    };
    let (whole, tuesday) = (drawn(""), drawn("--from 2027-03-02 --to 30:00 --rows lanes"));
    let [whole, tuesday] = [&whole, &tuesday].map(|text| Document::parse(text).unwrap());
    assert!(
        number(whole.root_element(), "height") < 250.0
            && texts(&whole, "text").contains(&"50 tasks, 1 missed")
    );
    assert_eq!(number(shape(&whole, "cut_0: "), "y"), number(shape(&whole, "cut_49: "), "y"));
    let named: Vec<_> = texts(&tuesday, "text").into_iter().filter(|text| text.starts_with("cut_")).collect();
    assert_eq!(named, ["cut_24", "cut_25", "cut_26", "cut_27", "cut_28", "cut_29"]);
    assert!(number(Document::parse(&drawn("--rows tasks")).unwrap().root_element(), "height") > 1000.0);
    assert!(!drawn("--from 9w").contains("cut_1:") && !drawn("--to 0").contains("cut_1:"));
    for (flags, words) in [("--from 2h --to 1h", "must be later"), ("--from soon", "write it like")] {
        let run = folder.run(&format!("solve p.gco {flags}"));
        assert!(run.status != Some(0) && run.stderr.contains(words), "{run:?}");
    }
}

#[test]
fn the_title_says_that_a_plan_is_not_proved() {
    let script = "task t duration=5; soft 2 horizon 1";
    let folder = Folder::with("p.gco", format!("{script}; check; chart \"own.svg\""));
    folder.run("solve p.gco --chart flag.svg").output();
    for text in [folder.read("own.svg"), folder.read("flag.svg")] {
        assert!(
            text.contains("Cost 2, makespan 5: not proved best") && text.contains("No better plan"),
            "{text}"
        );
    }
    assert!(!svg(script).contains("proved"));
}

#[test]
fn thousands_of_windows_make_a_small_picture_with_the_right_share_closed() {
    let windows: String =
        (0..3000).map(|day| format!("resource r from={} to={}\n", 4 * day, 4 * day + 1)).collect();
    let text = svg(&format!("{windows}task t duration=1; use r during=t; event last; time last == 12000"));
    assert!(text.len() < 20_000, "{}", text.len());
    let document = Document::parse(&text).unwrap();
    let edges =
        |stripe: &str| -> Vec<f64> { stripe.split([' ', 'H', 'V']).map(|it| it.parse().unwrap()).collect() };
    let stripes: Vec<_> = shape(&document, "r: closed, 3000 times")
        .attribute("d")
        .unwrap()
        .split('M')
        .skip(1)
        .map(edges)
        .collect();
    let closed: f64 = stripes.iter().map(|stripe| stripe[2] - stripe[0]).sum();
    assert!((closed / (stripes[stripes.len() - 1][2] - stripes[0][0]) - 0.75).abs() < 0.01, "{closed}");
}
