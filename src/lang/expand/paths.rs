//! Variables, and what follows them: `o.due`, `orders["O17"]`, `fill[o.id].end`.

use std::borrow::Cow;
use std::sync::Arc;

use super::bindings::Bindings;
use super::evaluate::{Evaluator, quantity, variable};
use super::fault::{Blame, Fault, Outcome};
use super::value::{List, Value};
use super::work::{Node, node};
use crate::engine::MAX_NAME_BYTES;
use crate::lang::expression::{Expression, Form, Step};
use crate::lang::names::{brief, closest, normalized};
use crate::lang::sheets::{Cell, Unread};
use crate::lang::syntax::Name;
use crate::table::{Row, Table};

/// The `o` of `o.due`.
pub(in crate::lang) fn head_of(word: &str) -> &str {
    word.split_once('.').map_or(word, |(head, _)| head)
}

impl Evaluator<'_> {
    pub fn is_variable(&self, word: Name<'_>, bindings: &Bindings) -> bool {
        let text = word.text();
        let name = head_of(&text);
        !word.is_quoted() && (bindings.get(name).is_some() || self.solver.definition(name).is_some())
    }

    /// `None` if it does not start with a variable.
    pub fn word(&mut self, word: Name<'_>, bindings: &Bindings) -> Outcome<Option<Value>> {
        let text = word.text();
        let name = head_of(&text);
        let found = bindings.get(name).map(|binding| &binding.value).or_else(|| variable(self.solver, name));
        let Some(value) = found.filter(|_| !word.is_quoted()) else { return Ok(None) };
        if let Value::Cell(cell) = value {
            self.note(cell)?;
        }
        self.members(value, &text[name.len()..]).map(Some)
    }

    /// A word that is no variable, in an expression.
    pub(super) fn literal(&self, word: Name<'_>, bindings: &Bindings) -> Outcome<Value> {
        match word {
            _ if word.is_quoted() => Ok(Value::Text(word.text().into())),
            _ if word.is("true") || word.is("false") => Ok(Value::Truth(word.is("true"))),
            _ => Err(self.unknown(word, bindings, "a text stands in double quotes")),
        }
    }

    pub fn unknown(&self, word: Name<'_>, bindings: &Bindings, otherwise: &str) -> Box<Fault> {
        let text = word.text();
        let name = head_of(&text);
        let variables =
            bindings.iter().map(|binding| &*binding.name).chain(self.solver.variable_names().take(10_000));
        let problem = self.solver.problem();
        let help = match closest(name, variables) {
            _ if problem.find_choice(&text).is_some() => {
                "the plan decides a choice: write `when CHOICE == OPTION { … }`".to_owned()
            }
            _ if problem.find_event(&text).is_some() => {
                "the plan decides an event's time; bound two events by `time B - A <= 1h`".to_owned()
            }
            Some(meant) => format!("did you mean `{meant}`?"),
            None => otherwise.to_owned(),
        };
        Fault::new(format!("unknown variable `{}`", brief(name, 60)))
            .with_help(help)
            .blaming(Blame::Unknown(name.to_owned()))
    }

    fn note(&mut self, cell: &Cell) -> Outcome<()> {
        self.cells = (self.cells.0 + 1, Some(cell.clone()));
        self.work.spend(1 + cell.text().len() / 8)
    }

    fn cell(&mut self, row: &Row, heading: &str) -> Outcome<Value> {
        let cell = Cell::new(&row.table, row.index, column(&row.table, heading)?);
        self.note(&cell)?;
        Ok(Value::Cell(cell))
    }

    /// `members` is empty, or like `.job.end`.
    fn members(&mut self, value: &Value, members: &str) -> Outcome<Value> {
        let mut value = Cow::Borrowed(value);
        for member in members.split('.').skip(1) {
            value = Cow::Owned(self.member(&value, member)?);
        }
        Ok(value.into_owned())
    }

    fn member(&mut self, value: &Value, member: &str) -> Outcome<Value> {
        match value {
            Value::Row(row) => self.cell(row, member),
            Value::List(List::Rows(table)) => {
                Ok(Value::List(List::Column(Arc::clone(table), column(table, member)?)))
            }
            Value::List(list) => {
                self.work.spend(list.len())?;
                Value::of_items(list.iter().map(|item| self.member(&item, member)))
            }
            Value::Cell(cell) if cell.text().is_empty() => Err(Fault::unread(cell, Unread::Empty, "a task")),
            _ if matches!(member, "start" | "end") => text([&value.name()?, ".", member].concat()),
            _ => {
                let fault = Fault::new(format!(
                    "`{}` is {}, which has no `.{}`",
                    value.summary(),
                    value.noun(),
                    brief(member, 40)
                ));
                Err(fault.with_help("a row has columns, and a task has `.start` and `.end`"))
            }
        }
    }

    pub(super) fn path(
        &mut self,
        head: &Expression<'_>,
        steps: &[Step<'_>],
        bindings: &Bindings,
    ) -> Outcome<Value> {
        let (mut value, steps) = match (&head.form, steps) {
            (&Form::Word(stem), [Step::Index(indices, _), rest @ ..])
                if !self.is_variable(stem, bindings) =>
            {
                let name = self.indexed(&stem.text(), indices, bindings)?;
                match rest {
                    [Step::Member(end)] if matches!(end.raw, ".start" | ".end") => {
                        return text(name + end.raw);
                    }
                    [Step::Member(_), ..] => {
                        return Err(self.unknown(
                            stem,
                            bindings,
                            "only `.start` and `.end` can follow an indexed name",
                        ));
                    }
                    _ => (text(name)?, rest),
                }
            }
            _ => (self.value(head, bindings)?, steps),
        };
        for step in steps {
            value = match (step, &value) {
                (Step::Member(members), _) => self.members(&value, &members.text())?,
                (Step::Index(indices, _), Value::Row(row)) if let [heading] = &indices[..] => {
                    let heading = self.index(heading, bindings)?;
                    self.cell(row, &heading.index()?)?
                }
                (Step::Index(indices, _), Value::List(List::Rows(table))) if let [key] = &indices[..] => {
                    self.row(table, key, bindings)?
                }
                (Step::Index(..), Value::Row(_) | Value::List(List::Rows(_))) => {
                    return Err(
                        Fault::new("a look-up takes one value").with_help("write `table[ROW][COLUMN]`")
                    );
                }
                (Step::Index(indices, _), Value::Text(_) | Value::Cell(_)) => {
                    text(self.indexed(&value.name()?, indices, bindings)?)?
                }
                (Step::Index(..), _) => {
                    let fault = Fault::new(format!("this is {}, which takes no index", value.noun()));
                    return Err(fault.with_help("an indexed name cannot start with the name of a variable"));
                }
            };
        }
        Ok(value)
    }

    fn indexed(&mut self, stem: &str, indices: &[Expression<'_>], bindings: &Bindings) -> Outcome<String> {
        let mut name = String::with_capacity(stem.len() + 24);
        name.push_str(stem);
        for (place, index) in indices.iter().enumerate() {
            let value = self.index(index, bindings)?;
            let piece = match &*value.keyed() {
                Value::Cell(cell) if cell.text().is_empty() && indices.len() == 1 => {
                    Err(Fault::unread(cell, Unread::Empty, "a name"))
                }
                _ => value.index(),
            };
            name.extend([
                if place == 0 { "[" } else { "," },
                &piece.map_err(|fault| fault.at(&index.bytes, bindings))?,
            ]);
            vet_length(&name)?;
        }
        Ok(name + "]")
    }

    /// What has no variable in it stands for itself, as `O17`, `007`, `A-17` and `J 2` do.
    fn index(&mut self, index: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        let written = self.source(&index.bytes);
        let is_literal = match &index.form {
            Form::Quantity(_) => true,
            Form::Phrase => {
                !written.split_whitespace().any(|raw| self.is_variable(Name { raw, start: 0 }, bindings))
            }
            Form::Word(word) => !word.is_quoted() && !self.is_variable(*word, bindings),
            Form::Arithmetic(..) => {
                index.has_word(&|_| true) && !index.has_word(&|word| self.is_variable(word, bindings))
            }
            _ => false,
        };
        if is_literal { text(normalized(written.into()).into_owned()) } else { self.value(index, bindings) }
    }

    fn row(&mut self, table: &Arc<Table>, key: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        let wanted = self.index(key, bindings)?;
        let mut rows = self.rows_with(table, &wanted, node(key))?;
        if let (Form::Quantity(number), []) = (&key.form, &rows[..]) {
            rows = quantity(number).map_or(Ok(rows), |number| self.rows_with(table, &number, node(key)))?;
        }
        let (name, shown) = (&table.name, wanted.summary());
        match rows[..] {
            [index] => Ok(Value::Row(Row { table: Arc::clone(table), index })),
            [first, second, ..] => {
                let [first, second] = [first, second].map(|row| table.row_numbers[row]);
                Err(Fault::new(format!(
                    "rows {first} and {second} of {} both start with `{shown}`",
                    table.source
                ))
                .with_help("a look-up needs one row; a loop with `where` takes them all"))
            }
            [] => {
                self.work.spend(table.len().min(1000))?;
                let fault = Fault::new(format!("no row of `{name}` starts with `{shown}`"));
                let help = closest(&shown, (0..table.len().min(1000)).map(|row| table.cell(row, 0))).map_or(
                    format!("a look-up goes by the first column, `{}`", brief(&table.columns[0].heading, 60)),
                    |meant| format!("did you mean `{meant}`?"),
                );
                Err(match &wanted {
                    Value::Cell(cell) => fault.with_help(help).in_column(cell),
                    _ => fault.with_help(help),
                })
            }
        }
    }

    /// `007` finds `7` only where no row has `007`.
    fn rows_with(&mut self, table: &Arc<Table>, key: &Value, place: Node) -> Outcome<Vec<usize>> {
        let mut rows = self.positions(&List::Column(Arc::clone(table), 0), key, place, usize::MAX)?;
        let is_alike = |row: &usize| key.text() == Some(table.cell(*row, 0));
        if rows.iter().any(is_alike) {
            rows.retain(is_alike);
        }
        Ok(rows)
    }
}

fn vet_length(name: &str) -> Outcome<()> {
    match name.len() > MAX_NAME_BYTES {
        true => Err(Fault::new(format!("a name may have at most {MAX_NAME_BYTES} bytes"))),
        false => Ok(()),
    }
}

fn text(name: String) -> Outcome<Value> {
    vet_length(&name).map(|()| Value::Text(name.into()))
}

fn column(table: &Table, name: &str) -> Outcome<usize> {
    let shown = brief(name, 60);
    match table.find_column(name) {
        Some(Some(column)) => Ok(column),
        Some(None) => Err(Fault::new(format!("several columns of {} are called `{shown}`", table.source))
            .with_help("give them different headings, or write one as it stands: `row[\"Cost (EUR)\"]`")),
        None => {
            let names = || {
                table.columns.iter().map(|column| &*column.name).filter(|name| !name.is_empty()).take(1000)
            };
            let help =
                closest(name, names()).map(|meant| format!("did you mean `{meant}`?")).unwrap_or_else(|| {
                    let all = names().take(30).collect::<Vec<_>>().join(", ");
                    match table.heading_row {
                        0 => format!("its columns are {}", brief(&all, 200)),
                        row => format!(
                            "its headings, in row {row}, are {}; `headings=` names another row, and `sheet=` another sheet",
                            brief(&all, 200)
                        ),
                    }
                });
            Err(Fault::new(format!("{} has no column `{shown}`", table.source)).with_help(help))
        }
    }
}
