//! Runs the binary in a scratch folder.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// The text of a file of the project.
pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

pub fn sample(name: &str) -> String {
    project_file(&format!("tests/formats/files/{name}"))
}

/// `text` with its first `old` replaced, which must be there.
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "no `{old}` in {text}");
    text.replacen(old, new, 1)
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, Some(0), "{self:#?}");
        self.stdout
    }

    #[track_caller]
    pub fn answers(self) -> Vec<Value> {
        self.output().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn assert_refused(&self, phrases: &[&str]) {
        let is_explained = phrases.iter().all(|phrase| self.stderr.contains(phrase));
        assert!(self.status == Some(1) && self.stdout.is_empty() && is_explained, "{phrases:?}: {self:#?}");
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self(TempDir::new().unwrap()).and(name, content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Runs `gcdo` with the words of `arguments`.
    pub fn run(&self, arguments: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gcdo"));
        let output =
            command.args(arguments.split(' ')).current_dir(&self.0).stdin(Stdio::null()).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code(), stdout, stderr }
    }
}

/// Each fault is a sample, an edit to it, and the line and the cause that the refusal must give.
#[track_caller]
pub fn assert_faults_are_refused(faults: &[(&str, &str, &str, usize, &str)]) {
    for (name, old, new, line, cause) in faults {
        let run = Folder::with(name, edited(&sample(name), old, new)).run(&format!("solve {name}"));
        run.assert_refused(&[&format!("{name}:{line}:"), cause]);
    }
}

/// The proved least makespan of a file; `None` if it is infeasible.
#[track_caller]
pub fn makespan(name: &str, content: impl AsRef<[u8]>) -> Option<u64> {
    let answer = Folder::with(name, content).run(&format!("solve {name} --json")).answers().remove(0);
    assert!(answer["status"] == "optimal" || answer["status"] == "infeasible", "{answer}");
    answer["objective"].as_u64()
}

/// The chart of a script's last plan.
pub fn svg(script: &str) -> String {
    let folder = Folder::with("p.gco", script);
    folder.run("solve p.gco --json --chart p.svg").output();
    folder.read("p.svg")
}

/// The rows of a script's last schedule, with their header.
pub fn table(script: &str) -> Vec<Vec<String>> {
    let folder = Folder::with("p.gco", script);
    folder.run("solve p.gco --json --csv p.csv").output();
    let text = folder.read("p.csv");
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

pub fn export(script: &str, target: &str) -> String {
    Folder::with("p.gco", script).run(&format!("export p.gco --to {target}")).output()
}
