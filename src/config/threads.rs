//! How many threads a caller asks for.

use super::Flags;

/// The caller's own thread counts. Zero suits the number to the machine.
#[derive(Clone, Copy)]
pub(crate) struct Threads {
    pub count: usize,
    /// `RGLOB_THREADS` overrides the count.
    pub from_environment: bool,
}

impl Threads {
    pub const ONE: Self = Self { count: 1, from_environment: false };

    /// `count`, or if the caller named none, what the flags ask for.
    pub fn new(count: Option<usize>, flags: Flags, from_environment: bool) -> Self {
        let by_flags = usize::from(!flags.has(Flags::PARALLEL));
        Self {
            count: count.unwrap_or(by_flags),
            from_environment: from_environment && count.is_none(),
        }
    }
}
