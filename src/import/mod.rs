//! The field's file formats, as `.gco` text.
