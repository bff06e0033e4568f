//! Typed indices. An id is valid until the scope that declared it is popped.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
        pub struct $name(u32);

        impl $name {
            /// The id at this place in the order of declaration, counted from 0.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The place in the order of declaration, counted from 0.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// An event: an instant that a plan orders and gives a time.
    EventId
}
id! {
    /// A task: a start event, an end event and a duration.
    TaskId
}
id! {
    /// A constraint: what is kept or relaxed as a whole.
    ConstraintId
}
id! {
    /// A choice: a decision with named options.
    ChoiceId
}
