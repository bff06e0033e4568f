//! Holds a theory against exhaustive enumeration.
