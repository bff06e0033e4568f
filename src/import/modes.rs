//! Writes a task that can be done in one way or in several.

use std::fmt;

use crate::model::Decimal;

/// Why an imported task of no length has no `use`, which in `.gco` would hold the resource for an instant.
const NO_LENGTH: &str = "# takes no time, so it holds nothing";

pub(super) struct Mode {
    pub duration: Decimal,
    /// `use` statements.
    pub uses: Vec<String>,
    /// `take` statements.
    pub takes: Vec<String>,
}

impl Mode {
    fn needs(&self) -> impl Iterator<Item = &str> {
        self.uses.iter().filter(|_| self.duration > Decimal::ZERO).chain(&self.takes).map(String::as_str)
    }
}

/// Several modes become the alternatives, in order, of the constraint `TASK_ASPECT`.
pub(super) fn write_task(
    out: &mut fmt::Formatter<'_>,
    task: &str,
    aspect: &str,
    modes: &[Mode],
) -> fmt::Result {
    let durations = || modes.iter().map(|mode| mode.duration);
    let (shortest, longest) = (durations().min().unwrap_or_default(), durations().max().unwrap_or_default());
    if shortest == longest {
        write!(out, "task {task} duration={shortest}")?;
    } else {
        write!(out, "task {task} duration=[{shortest}, {longest}]")?;
    }
    if let [mode] = modes {
        mode.needs().try_for_each(|need| write!(out, "; {need}"))?;
        let holds_nothing = mode.duration == Decimal::ZERO && !mode.uses.is_empty();
        return if holds_nothing { writeln!(out, "  {NO_LENGTH}") } else { writeln!(out) };
    }
    write!(out, "\n{task}_{aspect}:")?;
    for (index, mode) in modes.iter().enumerate() {
        let length = format!("time {task}.end - {task}.start == {}", mode.duration);
        let mut parts: Vec<&str> = mode.needs().collect();
        if shortest < longest || parts.is_empty() {
            parts.push(&length);
        }
        write!(out, "{} {{ {} }}", if index == 0 { "" } else { " or\n " }, parts.join("; "))?;
    }
    writeln!(out)
}
