//! The arguments of the command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};

use super::tools::Tool;
use crate::console::ChartFlags;
use crate::import::Reading;
use crate::lang::{Inputs, Setting, quantity};
use crate::search::{Addition, Options, Search};
use crate::theory::Dimension;

const EXAMPLES: &str = "Examples:
  gcdo solve mission.gco                    Run a script and print its plans
  gcdo solve ft10.jsp --timeout 10 --json   Solve a job shop within 10 s, for a program to read
  gcdo solve week.gco --set overtime=150    Run a model with another value; --table gives it another file
  gcdo repl mission.gco                     Load a script and ask questions; `help` explains the language

The exit status is 0 where the script ran, whatever the verdicts, 1 for bad input and 2 for a bad command line.";

/// Finds the event order, schedule and routes that give up the least, proves it, and says why.
///
/// With no command, it starts the REPL.
#[derive(Parser)]
#[command(name = "gcdo", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub action: Option<Action>,
    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Subcommand)]
pub(super) enum Action {
    /// Run a script and print its answers
    Solve(Solve),
    /// Start the REPL, after running a file if one is given
    Repl {
        /// A .gco script, or a problem in a format that `import` reads
        #[arg(value_hint = ValueHint::FilePath)]
        file: Option<PathBuf>,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        data: Data,
        #[command(flatten)]
        settings: Settings,
    },
    #[command(flatten)]
    Tool(Tool),
    /// Print a script that makes a shell complete gcdo's arguments
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Solve {
    /// A .gco script or a problem in a format that `import` reads; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub data: Data,
    /// Draw the last query's plan as an SVG file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub chart: Option<PathBuf>,
    /// Write the last query's schedule for a spreadsheet
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub csv: Option<PathBuf>,
    /// Write the last query's answer as one HTML page, to hand to a colleague
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub settings: Settings,
}

/// What takes the place of a script's own values and files.
#[derive(Args, Default)]
#[command(about = None, long_about = None)]
pub(crate) struct Data {
    /// Replace the value of one of the script's `let` statements, as in overtime=150 or days=1..5
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment, requires = "file")]
    values: Vec<(String, String)>,
    /// Read one of the script's tables from another file
    #[arg(long = "table", value_name = "NAME=FILE", value_parser = assignment, requires = "file")]
    tables: Vec<(String, String)>,
}

impl Data {
    /// No table may come from one of the `outputs`.
    pub fn inputs(&self, outputs: impl IntoIterator<Item = PathBuf>) -> Inputs {
        let mut inputs =
            self.values.iter().fold(Inputs::new(), |inputs, (name, text)| inputs.typed(name, text));
        inputs.outputs.extend(outputs);
        self.tables.iter().fold(inputs, |inputs, (name, file)| inputs.table_file(name, file))
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .filter(|(name, _)| !name.trim().is_empty())
        .ok_or("write a name, `=` and its value")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

/// Each is left as the solver has it unless it is given.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub(super) struct Settings {
    /// Print each answer as one line of JSON
    #[arg(long)]
    pub json: bool,
    /// Stop each query after this long, with its best plan and a lower bound; units work too, as in 2min
    #[arg(long, value_name = "SECONDS", value_parser = timeout)]
    timeout: Option<Duration>,
    /// How orders are proposed: plain is the paper's GCDO, tree adds to it, cdito and milp are its baselines [default: auto]
    #[arg(long, value_parser = search(), ignore_case = true)]
    search: Option<Search>,
    /// For benchmarks: leave out some of what tree adds to plain
    #[arg(long, hide = true, value_name = "ADDITIONS", value_parser = addition(), value_delimiter = ',')]
    tree_without: Vec<Addition>,
    /// For benchmarks: how much work auto gives the tree first, on a problem of any size
    #[arg(long, hide = true, value_name = "STEPS")]
    tree_budget: Option<u64>,
    /// Accepted, and without effect: the tree takes no turns among the techniques of auto
    #[arg(long, hide = true, value_name = "PERCENT")]
    tree_appetite: Option<u32>,
    /// How many threads search; with one, a seed fixes the plan [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Setting::MAX_THREADS))]
    threads: Option<u64>,
    /// The seed of all random choices [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Show each step of the tree search, and each better plan of the others, on standard error
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    pub chart: ChartFlags,
}

impl Settings {
    pub fn apply(&self, options: &mut Options) {
        options.timeout = self.timeout.or(options.timeout);
        options.search = self.search.unwrap_or(options.search);
        options.tree_without.extend(&self.tree_without);
        options.tree_budget = self.tree_budget.or(options.tree_budget);

        options.threads = self.threads.map_or(options.threads, |threads| threads as usize);
        options.seed = self.seed.unwrap_or(options.seed);
        options.trace |= self.trace;
    }
}

fn search() -> impl TypedValueParser<Value = Search> {
    PossibleValuesParser::new(Setting::SEARCHES.map(|(name, _)| name)).map(|given| {
        let known = Setting::SEARCHES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        known.map(|(_, search)| search).unwrap_or_default()
    })
}

fn addition() -> impl TypedValueParser<Value = Addition> {
    PossibleValuesParser::new(["timed", "bounds", "greedy", "mending", "proving"]).map(|name| match &*name {
        "timed" => Addition::TimedRoot,
        "bounds" => Addition::CapacityBounds,
        "greedy" => Addition::GreedyRoots,
        "mending" => Addition::MendingRestarts,
        _ => Addition::ProvingRestarts,
    })
}

fn timeout(text: &str) -> Result<Duration, String> {
    // A script may pass more decimals than a problem's numbers can have.
    if let Ok(seconds) = text.parse::<f64>() {
        let longest = Duration::from_nanos(u64::MAX).as_secs_f64();
        let limit = (seconds >= 0.0).then(|| Duration::from_secs_f64(seconds.min(longest)));
        return limit.ok_or("a timeout is 0 or more seconds".to_owned());
    }
    let digits = text.trim_end_matches(char::is_alphabetic);
    if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return Err("write it like 10, 0.5 or 2min".to_owned());
    }
    let unit = Some(&text[digits.len()..]).filter(|unit| !unit.is_empty());
    let seconds = quantity::read(digits.trim_end(), unit, Dimension::Time);
    let seconds = seconds.map_err(|refusal| format!("{}; {}", refusal.cause, refusal.mend))?;
    Ok(seconds.to_timeout().unwrap_or(Duration::from_nanos(u64::MAX)))
}
