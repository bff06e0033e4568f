//! Models and tables with random damage are refused whole, or survive saving. `GCDO_TEST_ROUNDS` lengthens the run.

use std::sync::Arc;

use super::sheets::{Selection, from_bytes};
use super::token::scan_all;
use super::{Ending, Inputs, Vocabulary, entries, finished_length};
use crate::Solver;
use crate::model::Source;
use crate::report::{Look, diagnostics, sheet};

const MODEL: &str = r#"origin 2027-03-01; table jobs; let rest = 5min; let tools = [saw, "drill"]
for tool in tools { resource tool capacity=(len(jobs) - 1) }
for day in 2027-03-01..2027-03-03 where weekday(day) < 3 { off[day]: soft 2 close saw from=(day + 18:00) to=(day + 1d) }
choice way in [w[n] for n in 1..3 where not n == 2]
for j in jobs {
  let length = ceil(j.length * 110% / 7, 1min)
  task j.job duration=[length, inf]
  on[j]: when way != w[1] any tool in tools where tool in split(j.needs) or false { use tool during=j.job; if j.fee > 9 { horizon 9d } }
  if j.due != "" and j.fee >= 1 { due[j.job, 1]: soft j.fee/h time j.job.end <= (j.due - rest) } else if j.fee == 0 { push; pop } else { event e[j] }
}
for a in jobs, b in jobs where a.needs == b["Needs"] and a < b { time b.job.start - a.job.end >= -rest }
all: soft (sum(distinct(jobs.fee)) + max(1, 2)) { for j in jobs { time j.job.start <= floor(jobs[007].due, 1w) } }
"#;
const TABLE: &str = "Plan\n\nJob;Length (min);Due;Fee;Needs\n007;90;1.3.2027 9:00;7,5;saw\n\"J 2\";1:30;2027-03-02;1.200;\"saw;drill\"\nx;2h;;3;saw\n";
const ODD_WORDS: [&str; 12] =
    ["1e15", "0", "1e-9", "inf", "9999-12-31", "0000-01-01", "\"\"", "é", "..", "%", "[]", "-"];

fn rounds(usual: usize) -> usize {
    usual * std::env::var("GCDO_TEST_ROUNDS").ok().and_then(|rounds| rounds.parse().ok()).unwrap_or(1)
}

fn random() -> fastrand::Rng {
    fastrand::Rng::with_seed(
        std::env::var("GCDO_TEST_SEED").ok().and_then(|seed| seed.parse().ok()).unwrap_or(1),
    )
}

/// Whether it loaded.
fn holds_up(script: &str, inputs: &Inputs) -> bool {
    let (mut solver, mut again) = (Solver::new(), Solver::new());
    let refusal = solver.load_with(script, inputs).err();
    let saved = solver.to_gco();
    if let Some(errors) = &refusal {
        assert!(errors.count() > 0 && saved.is_empty() && solver.variable_names().len() == 0, "{script}");
        assert!(diagnostics::errors(errors, Look::default()).starts_with("error"));
    }
    again.load(&saved).unwrap_or_else(|error| panic!("{error}\n{script}\n{saved}"));
    assert_eq!(again.problem().constraints().count(), solver.problem().constraints().count(), "{script}");
    refusal.is_none()
}

fn inputs_of(bytes: &[u8]) -> Option<Inputs> {
    let table = Arc::new(from_bytes("jobs", "jobs.csv", bytes.to_vec(), &Selection::default()).ok()?);
    assert!(sheet::text(&table).starts_with("jobs: "));
    let rows = (0..table.len()).map(|row| {
        (0..table.columns.len())
            .map(|column| table.cell(row, column).replace("7,5", "7.5"))
            .collect::<Vec<_>>()
    });
    Some(Inputs::new().table("jobs", table.columns.iter().map(|column| &column.heading), rows))
}

#[test]
fn a_damaged_model_is_refused_whole_or_survives_saving() {
    let (mut random, inputs, mut loaded) = (random(), inputs_of(TABLE.as_bytes()).unwrap(), 0);
    Solver::new().load_with(MODEL, &inputs).unwrap();
    for _ in 0..rounds(600) {
        let mut script = MODEL.to_owned();
        for _ in 0..random.usize(1..3) {
            let tokens: Vec<_> = scan_all(&script).collect();
            let (kind, place) = tokens[random.usize(..tokens.len())].clone();
            let alike: Vec<_> = tokens.iter().filter(|(other, _)| *other == kind).collect();
            let word = match random.u8(..5) {
                0 => "",
                1 => ODD_WORDS[random.usize(..ODD_WORDS.len())],
                2 => &script[tokens[random.usize(..tokens.len())].1.clone()],
                _ => &script[alike[random.usize(..alike.len())].1.clone()],
            };
            script = [&script[..place.start], word, &script[place.end..]].concat();
        }
        loaded += usize::from(holds_up(&script, &inputs));
        let (typed, vocabulary) =
            (&script[..script.floor_char_boundary(random.usize(..script.len()))], Vocabulary::default());
        assert!(typed.is_char_boundary(finished_length(typed, Ending::Piped, &vocabulary)));
        let source = Source::new("typed", typed.to_owned());
        assert_eq!(entries(&source, &vocabulary).map(|entry| entry.text.clone()).collect::<String>(), typed);
        crate::repl::assist(typed, &Solver::new());
    }
    assert!(loaded > 30, "{loaded}");
}

#[test]
fn a_damaged_table_is_refused_or_read() {
    let (mut random, mut loaded) = (random(), 0);
    let books: [&[u8]; 3] = [
        include_bytes!("../../tests/front/sheets/jobs.xls"),
        include_bytes!("../../tests/front/sheets/jobs.xlsx"),
        include_bytes!("../../tests/front/sheets/jobs.ods"),
    ];
    for round in 0..rounds(600) {
        let mut bytes = books.get(round % 12).copied().unwrap_or(TABLE.as_bytes()).to_vec();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes[place] = random.u8(..),
                1 => bytes[place] = bytes[random.usize(..bytes.len())],
                _ if round % 12 < books.len() => bytes[place] ^= 1 << random.u8(..8),
                2 => _ = bytes.remove(place),
                _ => _ = bytes.splice(place..place, ODD_WORDS[random.usize(..ODD_WORDS.len())].bytes()),
            }
        }
        loaded += usize::from(inputs_of(&bytes).is_some_and(|inputs| holds_up(MODEL, &inputs)));
    }
    assert!(loaded > 30, "{loaded}");
}
