//! The `.gco` language.
