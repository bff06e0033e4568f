//! A problem or plan in other tools' formats.
