//! Ctrl-C. A handler that only sets flags needs no thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;

use crate::search::Canceller;

/// The exit status by which shells know that Ctrl-C ended a program.
pub(super) const STATUS: u8 = 130;

pub(crate) struct Interrupts {
    canceller: Canceller,
    /// Whether Ctrl-C ends the program at once.
    is_fatal: Arc<AtomicBool>,
    is_interactive: bool,
}

impl Interrupts {
    /// Ctrl-C stops the running query. Unless a person is at the prompt, whose work would be lost,
    /// a second one ends the program, and so does one between queries.
    pub fn install(canceller: Canceller, is_interactive: bool) -> Self {
        let is_fatal = Arc::new(AtomicBool::new(!is_interactive));
        // Where no handler can be installed, Ctrl-C keeps its usual effect.
        if !is_interactive {
            _ = signal_hook::flag::register_conditional_default(SIGINT, Arc::clone(&is_fatal));
            _ = signal_hook::flag::register(SIGINT, Arc::clone(&is_fatal));
        }
        _ = signal_hook::flag::register(SIGINT, canceller.flag());
        Self { canceller, is_fatal, is_interactive }
    }

    /// Runs a command to its end, out of reach of a first Ctrl-C.
    pub fn shield<T>(&self, query: impl FnOnce() -> T) -> T {
        self.is_fatal.store(false, Ordering::SeqCst);
        let answer = query();
        self.is_fatal.store(!self.is_interactive, Ordering::SeqCst);
        answer
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub fn take(&self) -> bool {
        let was_pressed = self.canceller.is_cancelled();
        if was_pressed {
            self.canceller.reset();
        }
        was_pressed
    }
}
