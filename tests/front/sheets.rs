//! Tables as people save them, their errors, and the flags that replace them.

use std::io::{Cursor, Write};

use gcdo::{Inputs, Solver};
use serde_json::json;

use crate::expansion::jobs;
use crate::program::{Desk, Run, assert_has};

const MODEL: &str = "origin 2027-03-01
table jobs from=\"jobs.csv\"
for j in jobs {
  task j.job duration=j.length
  due[j.job]: soft j.fee/h time j.job.end <= j.due
}
show problem
";
const CLEAN: &str =
    "Job,Length (min),Due,Fee\n007,1200,2027-03-01 16:00,7.5\nGröße 2,30,2027-03-13 08:00,1000\n";

fn read(file: impl AsRef<[u8]>) -> Run {
    Desk::new().with("p.gco", MODEL).with("jobs.csv", file).run("solve p.gco")
}

#[test]
fn files_as_people_save_them_give_the_same_problem() {
    let utf16: Vec<u8> =
        format!("\u{feff}{}", CLEAN.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = CLEAN.replace('\n', "\r\n").chars().map(|character| character as u8).collect();
    let texts = [
        "Job;Length (min);Due;Fee\n007;1.200;1.3.2027 16:00;7,5\nGröße 2;30;13.03.2027 8:00;1.000,00 €",
        "sep=|\nJOB|length [min]|due|Fee (EUR)\n007|20h|2027/03/01 16:00|7.50\nGröße 2|0:30|2027-03-13T08:00|1e3\n",
        "Jobs, as planned,,,\n,,,\n,Job,Length (min),Due,Fee\n\n,007,1200,3/1/2027 4:00 PM,$7.50\n,,,,\n,Größe 2,30 minutes,3/13/2027 8:00 AM,\"1,000\"\n\n",
        "Job , Length (min) , Due , Fee\n=\"007\" , 1 200 , \"Mar 1, 2027 16:00\" , 7.5\n Gro\u{308}ße\u{a0}2 , 30 , 13-Mar-2027 08:00:00 , 1000\n",
        "Fee\tNote\tDue\tLength (h)\tJob\n7,5\t\"two\nlines\"\t01/03/2027 16:00\t20\t007\n1000\t\t13/03/2027 08:00\t0,5\tGröße 2\n",
    ];
    let clean = read(CLEAN);
    assert_has(
        clean.text(),
        &["task \"007\" duration=20h", "soft 7.5/h time \"007.end\" <= 2027-03-01T16:00"],
    );
    for file in texts.map(Vec::from).into_iter().chain([utf16, latin]) {
        assert_eq!(read(&file).text(), clean.text(), "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_file_that_could_mean_two_things_is_refused_with_the_cause() {
    let with = |old, new| CLEAN.replace(old, new);
    for (file, cause) in [
        (with("2027-03-01 16:00", "3/1/2027"), "the day or the month first"),
        (with("2027-03-01 16:00", "46447"), "number for a date"),
        (with("2027-03-01 16:00", "1.3.27"), "two digits"),
        (with("2027-03-01 16:00", "2027-02-30"), "not a date of the calendar"),
        (with("7.5", "\"1,200\""), "decimals or thousands"),
        (with("7.5", "1.200").replace(',', ";"), "decimals or thousands"),
        (with("7.5", "\"7,5\""), "decimal comma"),
        (with("7.5", "7,5"), "row 2 has more cells than the headings"),
        (with("007", "\"007"), "a quote in row 2 is not closed"),
        (with("007", "#N/A"), "a formula has failed"),
        (with("007", ""), "a cell is empty"),
        (with("Größe 2", "007"), "`007` is already declared"),
        (with("Fee", "Fees"), "did you mean `fees`?"),
        (with("Job,", "Job,Job,"), "several columns"),
        (with("7.5", "0.3333333333333333"), "round"),
        (String::new(), "it is empty"),
        ("<html><table>".to_owned(), "a web page"),
        ("PK\x03\x04 cut short".to_owned(), "damaged"),
    ] {
        assert_has(read(file).refusal(), &[cause]);
    }
    assert_has(
        &read(format!("{CLEAN}Total,1230,2027-03-13 08:00,9")).stderr,
        &["row 4 of jobs.csv looks like a sum"],
    );
    assert_has(&read(with("(min)", "(hours)")).stderr, &["`hours` is no unit", "are seconds"]);
}

#[test]
fn a_bad_column_is_one_error_with_its_first_cell_and_a_count() {
    let file = "Orders\n\nJob,Length (min),Due,Fee\na,5,2027-03-02,1\n\nb,soon,2027-03-02,1\nc,,2027-03-02,1\nd,x,2027-03-02,1\n";
    let expected = "\
error: `soon` is not a time
   ╭─[ p.gco:4:23 ]
   │
 4 │   task j.job duration=j.length
   │                       ────┬───
   │                           ╰───── write it like 12.5, 90min, 9:30 or 2027-03-01 08:00
───╯
note: in jobs.csv, row 6, column B (Length (min)), and 2 more cells
note: for j = b
";
    assert_eq!(read(file).refusal(), expected);
    let answer = Desk::new().with("jobs.csv", file).pipe("repl --json", MODEL).stdout;
    assert_has(
        &answer,
        &[r#""bindings":[["j","b"]],"cell":{"source":"jobs.csv","row":6,"column":"B","#, r#""repeats":2"#],
    );
    let script = "table jobs; let total = sum(jobs.after)\nfor j in jobs where j.after > 1 { horizon 1 }";
    let error = Solver::new().load_with(script, &jobs()).unwrap_err();
    let mistakes: Vec<_> =
        error.mistakes().map(|each| (each.cell.map(|cell| (cell.row, cell.column)), each.repeats)).collect();
    assert_eq!(mistakes, [(Some((1, "E".to_owned())), 1)]);
}

#[test]
fn an_unknown_name_shows_the_cell_that_it_came_from() {
    let script = "table jobs; for j in jobs where j.job != 7 { task j.job }
                  for j in jobs, before in split(j.after) { prec before.end < j.job.start }";
    let error = Solver::new().load_with(script, &jobs()).unwrap_err().to_string();
    assert_has(
        &error,
        &["unknown event `007.end`", "row 2, column E (After), and 1 more cell", "for j = J 2, before = 007"],
    );
}

#[test]
fn each_kind_of_workbook_has_its_own_dates_and_durations() {
    let expected = "\
  row  job      length  due               fee  opens  rush
    4  007      1:30    2027-03-01T09:00  0.3  0:20   true
    5  Größe 2  25:30   2027-03-03        120  8:00   false
";
    for kind in ["xlsx", "xls", "ods"] {
        let book =
            std::fs::read(format!("{}/tests/front/sheets/jobs.{kind}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let (file, desk) = (format!("book.{kind}"), Desk::new());
        let desk = desk.with(&file, &book);
        let show =
            |keys: &str| desk.pipe("solve -", format!("table jobs from={file} {keys}; show table jobs"));
        assert_has(show("sheet=\"this week\"").text(), &[expected, "under the headings in row 3"]);
        assert_has(show("").text(), &["sheet Notes"]);
        assert_has(show("sheet=Note").refusal(), &["no sheet `Note`; did you mean `Notes`?"]);
        assert_has(desk.run(&format!("solve {file}")).refusal(), &[&format!("table book from=\"{file}\"")]);
        for length in (8..book.len()).step_by(book.len() / 7) {
            std::fs::write(desk.path(&file), &book[..length]).unwrap();
            assert!(matches!(show("").status, Some(0 | 1)), "{kind} cut at {length}");
        }
    }
}

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_that_unpacks_to_gigabytes_is_refused() {
    let mut claiming = zipped(&[("xl/sharedStrings.xml", "a")]);
    let directory = claiming.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    claiming[directory + 24..directory + 28].copy_from_slice(&3_000_000_000u32.to_le_bytes());
    assert_has(read(claiming).refusal(), &["unpacks to more than 512 MiB"]);
    for (rows, columns, text, cause) in [
        (1_000_000, 90, "a".to_owned(), "at most 20000000 cells"),
        (100_000, 9, "a".repeat(9000), "unpacks to more"),
    ] {
        let content = format!(
            r#"<table:table><table:table-row table:number-rows-repeated="{rows}">
               <table:table-cell table:number-columns-repeated="{columns}" office:value-type="string"><text:p>{text}</text:p>
               </table:table-cell></table:table-row></table:table>"#
        );
        assert_has(read(zipped(&[("content.xml", &content)])).refusal(), &[cause]);
    }
}

#[test]
fn a_cell_is_never_a_statement_or_a_path() {
    let cell = "x\"; save stolen.gco; #{ (1/0) o.id";
    let desk = Desk::new().with("t.csv", format!("Id,File\n\"{}\",p.gco\n", cell.replace('"', "\"\"")));
    let script =
        "table t from=t.csv; for o in t { task o.id; task a[o.id] }; save flat.gco; reset; include flat.gco";
    assert_eq!(desk.pipe("solve - --json", script).answers()[0]["times"][format!("a[{cell}].end")], 0);
    assert!(!desk.path("stolen.gco").exists());
    for statement in ["include o.file", "save o.file", "chart (o.file)", "table u from=o.file"] {
        let run = desk.pipe("solve -", format!("table t from=t.csv; for o in t {{ {statement} }}"));
        assert_has(run.refusal(), &["never computed"]);
    }
}

#[test]
fn the_schedule_carries_each_tasks_cells_and_never_replaces_a_table() {
    let file = "Name,Customer,Margin\na,=cmd(),-5\nb,Mill,2\n";
    let model = "table jobs from=jobs.csv; task own; for j in jobs { soft 1 task j.name duration=(j.margin + 5) }; horizon 1";
    let desk = Desk::new()
        .with("p.gco", model)
        .with("jobs.csv", file)
        .with("saver.gco", "include p.gco; save jobs.csv");
    desk.run("solve p.gco --csv plan.csv").text();
    assert_has(
        &desk.read("plan.csv"),
        &[
            ",jobs.Name,Customer,Margin,slack\r\n",
            ",a,'=cmd(),-5,1\r\n",
            "left out,,b,,,b,Mill,2,\r\n",
            "kept,,,,,,,,1\r\n",
        ],
    );
    for arguments in ["solve p.gco --csv jobs.csv", "export p.gco --to dot -o jobs.csv", "solve saver.gco"] {
        assert_has(desk.run(arguments).refusal(), &["cannot write jobs.csv"]);
    }
    assert_eq!(desk.read("jobs.csv"), file);
}

#[test]
fn flags_replace_values_and_tables() {
    let model = "let step = 1min; let counts = [1]; let name = \"e\"; table rows from=data/a.csv
                 event name; time name == (sum(counts) * step * len(rows)); minimize name";
    let desk = Desk::new().with("m/p.gco", model).with("m/data/a.csv", "Id\nx\n").with("b.csv", "Id\nx\ny\n");
    let times =
        |flags: &str| desk.run(&format!("solve m/p.gco --json {flags}")).answers()[0]["times"].clone();
    assert_eq!(times(""), json!({"e": 60}));
    assert_eq!(times("--set step=0:05 --set name=007 --table rows=b.csv"), json!({"007": 600}));
    assert_eq!(times("--set counts=1..3 --set step=2*1s --set name=A-17"), json!({"A-17": 12}));
    for (flags, cause) in [
        ("--set stpe=1", "did you mean `step`?"),
        ("--table row=b.csv", "did you mean `rows`?"),
        ("--set step=soon", "in the value given for `step`"),
        ("--set counts=[1,", "the value given for `counts` is wrong"),
        ("--table rows=none.csv", "no such file"),
    ] {
        assert_has(desk.run(&format!("solve m/p.gco {flags}")).refusal(), &[cause]);
    }
    assert_eq!(desk.run("solve m/p.gco --set step").status, Some(2));
    assert_has(desk.run("export m/p.gco --to smt2 --set name=other").text(), &["other"]);
    assert_has(desk.run("solve b.csv").refusal(), &["is a table", "table b from=\"b.csv\""]);
}

#[test]
fn a_tasks_rows_go_with_its_scope() {
    let mut solver = Solver::new();
    let inputs = jobs().list("parts", ["x"]);
    solver
        .load_with("table jobs; let parts = []; push; for j in jobs, p in parts { task t[j, p] }", &inputs)
        .unwrap();
    let rows = |solver: &Solver| -> Vec<Vec<usize>> {
        solver
            .problem()
            .tasks()
            .map(|(task, _)| solver.rows_of(task).map(gcdo::Row::number).collect())
            .collect()
    };
    assert_eq!(rows(&solver), [[1], [2], [3]]);
    solver.load_with("pop; task own; for id in jobs.job where id == 7 { task id }", &Inputs::new()).unwrap();
    assert_eq!(rows(&solver), [vec![], vec![1]]);
}
