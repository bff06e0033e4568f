//! A conflict as text: its cause, and then its members as they were written, line by line.

use super::folding::{Likeness, families, split_rest};
use super::plan::Page;
use super::prose::{clipped, filled, paragraph};
use super::{causes, counted, styles};
use crate::engine::Conflict;
use crate::lang::source::count_lines;
use crate::lang::write::{has_own_events, one_line};
use crate::model::{ConstraintId, Origin};
use crate::text::plain;

const HEADING: &str = "conflict";
/// Where no sum shows the conflict, so many of the theories' reasons are given.
const MOST_REASONS: usize = 3;

/// The members that stand on one line of a file, or else one member that a program made.
struct Line<'a> {
    place: Option<(&'a str, usize)>,
    statements: Vec<String>,
}

pub(super) fn text(verdict: Option<&str>, conflict: &Conflict, page: Page<'_>) -> String {
    let members = match conflict.members.len() {
        1 => "no plan keeps this constraint".to_owned(),
        count => format!("no plan keeps these {} together", counted(count, "constraint")),
    };
    let cause = conflict.cause.as_ref().map(|cause| causes::sentence(cause, page.problem()));
    let lead = match (verdict, &cause) {
        (Some(verdict), Some(cause)) => Some(format!("{verdict}: {cause}")),
        _ => verdict.map(str::to_owned).or(cause),
    };
    let opening = paragraph(&format!("{HEADING}: {}", lead.as_ref().unwrap_or(&members)), 0, page);
    let mut text = opening.replacen(HEADING, &page.look.paint(styles::BAD, HEADING), 1);
    text.extend(lead.map(|_| format!("\n{members}\n")));
    text += &list(&conflict.members, page);
    for reason in conflict.reasons.iter().take(MOST_REASONS).filter(|_| conflict.cause.is_none()) {
        text += &filled(["reason:"].into_iter().chain(reason.message.split(' ')), [0, 2], page);
    }
    if !conflict.minimal {
        text += "stopped early: these do conflict, but the set may not be minimal\n";
    }
    text
}

fn list(members: &[ConstraintId], page: Page<'_>) -> String {
    let lines = lines(members, page);
    let digits = lines.iter().filter_map(|line| Some(line.place?.1.to_string().len())).max().unwrap_or(0);
    let mut last_title = None;
    let entries = lines.iter().map(|Line { place, statements }| {
        let title = place.map(|(title, _)| title);
        let heading = title.filter(|_| std::mem::replace(&mut last_title, title) != title);
        let heading = heading.map(|title| format!("  {}\n", page.look.paint(styles::FAINT, &plain(title))));
        let mut number = place.map(|(_, number)| number.to_string()).unwrap_or_default();
        let margin = digits + 5;
        let rows = wrapped(statements, margin, page);
        let rows = rows
            .lines()
            .map(|row| format!("  {:>digits$} │ {}\n", std::mem::take(&mut number), &row[margin..]));
        heading.into_iter().chain(rows).collect()
    });
    clipped(entries, page)
}

/// A row ends between statements, unless one is too long for any row.
fn wrapped(statements: &[String], margin: usize, page: Page<'_>) -> String {
    let ends = (1..=statements.len()).map(|count| if count < statements.len() { ";" } else { "" });
    let statements: Vec<String> =
        statements.iter().zip(ends).map(|(statement, end)| format!("{statement}{end}")).collect();
    let margins = [margin, margin + 2];
    let pieces = statements.iter().flat_map(|statement| {
        let is_long = filled(statement.split(' '), [margin + 2; 2], page).lines().count() > 1;
        statement.split(move |character| is_long && character == ' ')
    });
    filled(pieces, margins, page)
}

fn lines<'a>(members: &[ConstraintId], page: Page<'a>) -> Vec<Line<'a>> {
    let (mut lines, mut last): (Vec<Line<'a>>, Option<(&Origin, usize)>) = (Vec::new(), None);
    let mut is_line_closed = false;
    for (id, rest) in by_pattern(members, page) {
        let constraint = page.problem().constraint(id);
        let written_out = || match constraint.task() {
            Some(task) => page.writer().task(task, has_own_events(page.problem(), task)),
            None => page.writer().constraint(constraint),
        };
        let Some(origin) = &constraint.origin else {
            let statement = match constraint.task() {
                Some(task) => page.writer().task(task, true),
                None if constraint.label().is_some() => written_out(),
                None => format!("{}: {}", constraint.name(), page.writer().bodies(constraint)),
            };
            lines.push(Line { place: None, statements: vec![one_line(&statement).into_owned()] });
            continue;
        };
        // Counting on from the last member keeps a long list linear in its file.
        let is_before = |(other, _): &(&Origin, _)| {
            std::sync::Arc::ptr_eq(&other.source, &origin.source) && other.bytes.start <= origin.bytes.start
        };
        let number = last.filter(is_before).map_or_else(
            || origin.line_and_column().0,
            |(other, number)| {
                number + count_lines(&origin.source.text[other.bytes.start..origin.bytes.start])
            },
        );
        last = Some((origin, number));
        let (place, is_expanded) = (Some((origin.source.title(), number)), page.solver.is_expanded(id));
        let statement = if is_expanded {
            one_line(&written_out()).into_owned()
        } else {
            one_line(origin.text()).into_owned()
        };
        let shares_line = !(std::mem::replace(&mut is_line_closed, is_expanded) || is_expanded);
        match lines.last_mut().filter(|line| line.place == place && shares_line) {
            Some(line) => line.statements.push(statement),
            None => lines.push(Line { place, statements: vec![statement] }),
        }
        lines.extend(rest.map(|rest| Line { place, statements: vec![format!("… {rest}")] }));
    }
    lines
}

/// The members that a loop made of one statement follow each other. After the last that is shown come the others.
fn by_pattern(members: &[ConstraintId], page: Page<'_>) -> Vec<(ConstraintId, Option<String>)> {
    let likeness = |id: &ConstraintId| {
        Likeness::of_constraint(page.problem(), *id).filter(|_| page.solver.is_expanded(*id))
    };
    let mut shown = Vec::new();
    for (_, mut family) in families(members.iter().copied(), likeness) {
        let mut rest = split_rest(&mut family, likeness);
        let last = family.len() - 1;
        shown.extend(family.into_iter().enumerate().map(|(place, id)| (id, rest.take_if(|_| place == last))));
    }
    shown
}
