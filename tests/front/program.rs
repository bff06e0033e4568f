//! Runs the program in a directory of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_gcdo");

pub fn project_file(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The paper's example without its queries.
pub fn mission() -> String {
    project_file("tests/cases/mission.gco").split("\nminimize").next().unwrap().to_owned()
}

/// A job shop that has plans at once, and that no search proves optimal for hours.
pub fn hard_job_shop() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut machines: Vec<usize> = (0..20).collect();
    let mut script: String = machines.iter().map(|machine| format!("resource m{machine}\n")).collect();
    for job in 0..30 {
        random.shuffle(&mut machines);
        for (step, machine) in machines.iter().enumerate() {
            let (task, duration) = (format!("j{job}_{step}"), random.u32(1..100));
            script += &format!("task {task} duration={duration}; use m{machine} during={task}\n");
            if step > 0 {
                script += &format!("prec j{job}_{}.end < {task}.start\n", step - 1);
            }
        }
    }
    script
}

pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("GCDO_HISTORY", self.path("history")).env("TERM", "xterm").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        let mut command = self.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
        // The program may rightly stop reading at an error.
        std::thread::spawn(move || _ = std::io::Write::write_all(&mut stdin, &input));
        child.wait_with_output().unwrap().into()
    }
}

/// Solves a script that is in the file `p.gco`.
pub fn solve(script: impl AsRef<[u8]>, flags: &str) -> Run {
    Desk::new().with("p.gco", script).run(&format!("solve p.gco {flags}"))
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        &self.stdout
    }

    #[track_caller]
    pub fn answers(&self) -> Vec<Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The answers without their statistics, which hold times.
    #[track_caller]
    pub fn results(&self) -> Vec<Value> {
        let mut answers = self.answers();
        answers.iter_mut().for_each(|answer| _ = answer.as_object_mut().unwrap().remove("stats"));
        answers
    }

    /// The diagnostics of bad input, of which nothing was solved.
    #[track_caller]
    pub fn refusal(&self) -> &str {
        assert_eq!((self.status, &*self.stdout), (Some(1), ""), "{}", self.stderr);
        &self.stderr
    }
}

#[track_caller]
pub fn assert_has(text: &str, fragments: &[&str]) {
    for fragment in fragments {
        assert!(text.contains(fragment), "`{fragment}` is not in:\n{text}");
    }
}
