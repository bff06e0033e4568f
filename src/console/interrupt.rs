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
    /// Whether it never does.
    pub is_harmless: bool,
}

impl Interrupts {
    /// Ctrl-C stops the running query. Unless a person or a program is at the other end, whose work would be lost,
    /// a second one ends the program, and so does one between queries.
    pub fn install(canceller: Canceller, is_harmless: bool) -> Self {
        let is_fatal = Arc::new(AtomicBool::new(!is_harmless));
        // Where no handler can be installed, Ctrl-C keeps its usual effect.
        if !is_harmless {
            _ = signal_hook::flag::register_conditional_default(SIGINT, Arc::clone(&is_fatal));
            _ = signal_hook::flag::register(SIGINT, Arc::clone(&is_fatal));
        }
        _ = signal_hook::flag::register(SIGINT, canceller.flag());
        Self { canceller, is_fatal, is_harmless }
    }

    /// Puts a command out of reach of a first Ctrl-C, until [`expose`](Self::expose).
    pub fn shield(&self) {
        self.is_fatal.store(false, Ordering::SeqCst);
    }

    pub fn expose(&self) {
        self.is_fatal.store(!self.is_harmless, Ordering::SeqCst);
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
