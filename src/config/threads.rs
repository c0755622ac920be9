//! How many threads a search may use, the caller's included.

use super::Flags;

#[derive(Clone, Copy, Default)]
pub(crate) enum Threads {
    Exactly(usize),
    /// As many as suit the machine.
    #[default]
    Suitable,
    /// What `RGLOB_THREADS` says, or else what the flags do.
    Environment(Flags),
}

impl Threads {
    pub const ONE: Self = Self::Exactly(1);

    pub fn of(flags: Flags) -> Self {
        if flags.has(Flags::PARALLEL) { Self::Suitable } else { Self::ONE }
    }

    pub fn may_be_several(self) -> bool {
        !matches!(self, Self::Exactly(1))
    }

    /// It is settled when first needed, since most calls read one small directory.
    #[cfg(known_libc)]
    pub fn count(&mut self) -> usize {
        use crate::sys::threads::{count_from_environment, suitable_count};
        const MAX_THREADS: usize = 64;

        loop {
            *self = match *self {
                _ if !Flags::PARALLEL.is_built() => return 1,
                Self::Exactly(count) => return count.min(MAX_THREADS),
                Self::Suitable => Self::Exactly(suitable_count()),
                Self::Environment(flags) => {
                    count_from_environment().map_or(Self::of(flags), Self::Exactly)
                }
            };
        }
    }
}
