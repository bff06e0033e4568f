//! The importers, exports, charts, `verify` and examples, through the real binary.

mod chart;
mod examples;
mod export;
mod hostile_names;
mod html;
mod import;
mod import_meaning;
mod import_modes;
mod import_networks;
mod import_shops;
mod support;
mod verify;
