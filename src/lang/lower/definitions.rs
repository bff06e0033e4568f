//! `let` and `table`.

use std::sync::Arc;

use super::Lowering;
use super::arguments::Slot;
use crate::lang::diagnostic::Diagnostic;
use crate::lang::expand::{Evaluator, List, Value};
use crate::lang::inputs::{GivenTable, GivenValue};
use crate::lang::parse::Cursor;
use crate::lang::script::Change;
use crate::lang::sheets::{self, Cell, Grid, Selection};
use crate::lang::syntax::{Call, Let, Name, Statement, Term};
use crate::table::Table;

const SLOTS: [Slot; 4] = [
    Slot { name: "name", is_item: true, required: true },
    Slot { name: "from", is_item: false, required: false },
    Slot { name: "sheet", is_item: false, required: false },
    Slot { name: "headings", is_item: false, required: false },
];

impl Lowering<'_, '_> {
    pub(super) fn variable(&mut self, written: &Let<'_>) -> Option<()> {
        if self.is_in_block {
            self.bindings =
                self.evaluate(self.bytes.clone(), |evaluator, bindings| evaluator.bound(written, bindings))?;
            return Some(());
        }
        self.vet_variable(written.name)?;
        let value = match self.supply.value(&written.name.text()) {
            Some(given) => self.given_value(written.name, given)?,
            None => self.evaluate(self.bytes.clone(), |evaluator, bindings| {
                evaluator.value(&written.value, bindings)
            })?,
        };
        let counted = self.work.make(value.size() / 8);
        self.checked(counted, self.bytes.clone())?;
        self.define(written.name, value)
    }

    fn vet_variable(&mut self, name: Name<'_>) -> Option<()> {
        self.evaluate(name.bytes(), |evaluator, bindings| evaluator.vet_variable(name, bindings))
    }

    fn define(&mut self, name: Name<'_>, value: Value) -> Option<()> {
        if !self.is_in_block {
            return self.apply(Change::Define(name.text().into(), Arc::new(value)), name.bytes());
        }
        let bound = self.bindings.with(name.text().into(), value, false);
        self.bindings = self.checked(bound, name.bytes())?;
        Some(())
    }

    fn given_value(&mut self, name: Name<'_>, given: &GivenValue) -> Option<Value> {
        let texts = match given {
            GivenValue::List(texts) => texts,
            GivenValue::Cell(text) | GivenValue::Typed(text) => std::slice::from_ref(text),
        };
        let source = format!("the value given for `{}`", name.text());
        let table = Grid::of_rows(["value"], texts.iter().map(|text| [text]))
            .and_then(|grid| grid.to_table("", source));
        let mut table = table.map_or_else(|refusal| self.fail(name.bytes(), refusal, None), Some)?;
        table.row_numbers.fill(0);
        let table = Arc::new(table);
        let cell = (table.len() > 0).then(|| Cell::new(&table, 0, 0));
        match (given, cell) {
            (GivenValue::List(_), _) => Some(Value::List(List::Column(table, 0))),
            (_, None) => Some(Value::Text("".into())),
            (GivenValue::Typed(text), Some(cell)) if cell.meaning().is_err() => {
                self.typed_value(name, text, cell)
            }
            (_, Some(cell)) => Some(Value::Cell(cell)),
        }
    }

    /// What is no expression, as `A-17` and `Main line` are none, is read as a cell would be.
    fn typed_value(&mut self, name: Name<'_>, text: &str, cell: Cell) -> Option<Value> {
        let line = format!("let x = {text}");
        let parsed = Cursor::default().next(&line, &Default::default());
        let whole = parsed.filter(|parsed| parsed.bytes.end == line.trim_end().len());
        let (message, help) = match whole.map(|parsed| parsed.statement) {
            Some(Ok(Statement::Let(written))) => {
                let outcome =
                    Evaluator::new(self.stage.view(), &line, self.work).value(&written.value, &self.bindings);
                self.work.forget_nodes();
                match outcome {
                    Ok(value) => return Some(value),
                    Err(fault) => (fault.message, fault.help),
                }
            }
            _ => ("it is not one expression".to_owned(), None),
        };
        if !text.trim_start().starts_with(['(', '[', '"']) {
            return Some(Value::Cell(cell));
        }
        self.fail(name.bytes(), format!("the value given for `{}` is wrong: {message}", name.text()), help)
    }

    pub(super) fn table(&mut self, call: &Call<'_>) -> Option<()> {
        let errors = self.log.count();
        let values = self.bind(call, &SLOTS);
        let name = match values[0].as_deref()? {
            &Term::Name(name) => self.vet_variable(name).map(|()| name)?,
            other => return self.fail(other.bytes(), "a table's name is one word", self.usage(call.keyword)),
        };
        let sheet = values[2].as_deref().map(|sheet| self.name_in(sheet, "the name of a sheet"));
        let heading_row = values[3].as_deref().map(|row| self.count(row, 1..=u32::MAX.into()));
        (self.log.count() == errors).then_some(())?;
        let mut selection = Selection {
            sheet: sheet.flatten().map(|sheet| sheet.text.into_owned()),
            is_sheet_optional: false,
            heading_row: heading_row.flatten().map(|row| row as u32),
        };
        let text = name.text();
        let table = match (self.supply.table(&text), values[1].as_deref()) {
            (Some(GivenTable::Rows(grid)), _) => (grid.as_ref().map_err(String::clone))
                .and_then(|grid| grid.to_table(&text, format!("the table given for `{text}`")))
                .map_err(Diagnostic::new),
            (Some(GivenTable::File(path)), _) => {
                selection.is_sheet_optional = true;
                sheets::read(&text, path, &selection)
            }
            (None, Some(_)) if !self.supply.can_read_files => {
                Err(Diagnostic::new("a script that is loaded from text cannot read files")
                    .with_help("hand it the rows through `Inputs`".to_owned()))
            }
            (None, Some(&Term::Name(file))) if !self.seems_computed(file) => {
                sheets::read(&text, &self.path(file), &selection)
            }
            (None, Some(_)) => Err(Diagnostic::new("a file's name is written out, and is never computed")
                .with_help(format!("`--table {text}=FILE` reads another"))),
            (None, None) => Err(Diagnostic::new("`table` needs `from=`").with_help(self.usage(call.keyword))),
        };
        let place = values[1].as_deref().map_or(call.bytes(), Term::bytes);
        let table = table.map_or_else(|error| self.fail(place.clone(), error.message, error.help), Some)?;
        if let Some(row) = table.row_of_totals() {
            self.log.warn(self.source.at(call.bytes()), || {
                format!("row {row} of {} looks like a sum of the others, and is read as data", table.source)
            });
        }
        let admitted = self.supply.admit(&table);
        self.checked(admitted, place)?;
        self.define(name, Value::List(List::Rows(Arc::new(table))))
    }

    pub(super) fn table_named(&mut self, term: &Term<'_>) -> Option<Arc<Table>> {
        match (self.value_in(term)?, term) {
            (Some(Value::List(List::Rows(table))), _) => Some(table),
            (Some(other), _) => self.checked(Err(other.misplaced("a table")), term.bytes()),
            (None, &Term::Name(word)) => self.evaluate(term.bytes(), |evaluator, bindings| {
                Err(evaluator.unknown(word, bindings, "read it first: table NAME from=\"FILE\""))
            }),
            (None, _) => self.fail(term.bytes(), "expected the name of a table", None),
        }
    }
}
