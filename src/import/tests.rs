use std::path::Path;

use clap::ValueEnum;

use super::{Format, MAX_BYTES, Reading, mistaken_for_script, to_gco};

fn samples() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/files");
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn a_damaged_file_gives_an_error_within_it_or_a_script_that_loads() {
    let insertions = [
        "0",
        "1",
        "7",
        "-1",
        " ",
        "\n",
        "#",
        "[",
        "]",
        "\"",
        "é",
        "−",
        ".5",
        "e14",
        "e-9",
        "2499999",
        "Times",
        "+",
        "*",
        "&#0;",
        "\ninstance x\n",
        "",
    ];
    let (samples, mut random) = (samples(), fastrand::Rng::with_seed(7));
    let mut loaded = vec![0; Format::value_variants().len()];
    let factor = std::env::var("GCDO_TEST_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    for round in 0..1400 * factor {
        let mut text = samples[round % samples.len()].clone();
        for _ in 0..random.usize(1..4) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..3));
            text.replace_range(start..end, random.choice(insertions).unwrap());
        }
        let assert_within = |bytes| assert!(text.get::<std::ops::Range<usize>>(bytes).is_some(), "{text}");
        mistaken_for_script(&text).and_then(|error| error.bytes).map(assert_within);
        // An open shop is never detected. A refusal tries every other format too.
        let flagged = text.contains("open shop").then_some(Format::OpenShop);
        for format in Format::detect(Path::new("file"), &text).into_iter().chain(flagged) {
            match to_gco(format, &text, &Reading::default()) {
                Ok(imported) => {
                    assert_eq!(crate::Solver::new().load(&imported.script), Ok(()), "{text}");
                    imported
                        .warnings
                        .into_sorted()
                        .iter()
                        .for_each(|warning| assert_within(0..warning.place));
                    loaded[format as usize] += 1;
                }
                Err(error) => error.bytes.into_iter().for_each(assert_within),
            }
        }
    }
    assert!(loaded.iter().all(|&count| count > 2), "{loaded:?}");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let text = "1 0\n1 2000000".to_owned() + &" 1".repeat(MAX_BYTES / 2);
    assert!(to_gco(Format::Patterson, &text, &Reading::default()).unwrap_err().message.contains("16 MiB"));
}

#[test]
fn lists_cannot_nest_without_end() {
    assert!(
        to_gco(Format::Gml, &"graph [".repeat(1000), &Reading::default())
            .unwrap_err()
            .message
            .contains("nested")
    );
}
