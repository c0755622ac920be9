//! Who may take the shortcuts that need more system calls than glibc's `glob` makes.

use crate::config::Threads;
use crate::sys::thread_count;

#[derive(Clone, Copy)]
pub(super) struct Shortcuts {
    pub threads: Threads,
    /// They are allowed even without threads.
    pub are_allowed: bool,
    /// The latest device that was asked about, and whether it counts subdirectories.
    pub device: Option<(u64, bool)>,
}

impl Shortcuts {
    pub const fn new(threads: Threads, are_allowed: bool) -> Self {
        Self { threads, are_allowed, device: None }
    }

    pub fn has_threads(&mut self) -> bool {
        thread_count(&mut self.threads) > 1
    }
}
