//! The importers, exports, charts, `verify` and examples, through the real binary.

mod chart;
mod examples;
mod export;
mod hostile_names;
mod import;
mod import_meaning;
mod support;
mod verify;
