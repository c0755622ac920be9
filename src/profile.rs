//! Which parts this build has. No other file of the engine asks.
//!
//! A part that is left out is one that no caller can reach: its flag is refused, or its [`Slot`]
//! has no room. The compiler then drops its code, and the rest is the same in every build.

use crate::bits::{added, standard};

/// Whether the build has any of the parts that these Cargo features name.
macro_rules! has {
    ($($part:literal),+) => {
        cfg!(any(not(small), $(feature = $part),+))
    };
}

const fn only_if(built: bool, bits: i32) -> i32 {
    if built { bits } else { 0 }
}

/// The flags that are not refused.
pub(crate) const FLAGS: i32 = ((standard::GLOB_TILDE_CHECK << 1) - 1)
    | added::GLOB_NO_DOTDIRS
    | added::GLOB_BYTESORT
    | only_if(has!("star"), added::GLOB_STAR)
    | only_if(has!("nocase"), added::GLOB_NOCASE)
    | only_if(has!("orders"), added::GLOB_ALPHASORT | added::GLOB_NUMSORT)
    | only_if(has!("limit"), added::GLOB_LIMIT)
    | only_if(has!("csh"), added::GLOB_CSHRULES | added::GLOB_WORDS)
    | only_if(has!("extglob"), added::GLOB_EXTGLOB)
    | only_if(has!("gitignore"), added::GLOB_GITIGNORE)
    | only_if(has!("parallel"), added::GLOB_PARALLEL)
    | only_if(has!("utf8"), added::GLOB_UTF8);

pub(crate) type Limits<T> = Slot<T, { has!("limit", "iterator") as usize }>;
pub(crate) type Recursion<T> = Slot<T, { has!("star") as usize }>;
pub(crate) type Folding<T> = Slot<T, { has!("nocase") as usize }>;
pub(crate) type Groups<T> = Slot<T, { has!("extglob") as usize }>;
pub(crate) type Iterators<T> = Slot<T, { has!("iterator") as usize }>;
pub(crate) type Ignores<T> = Slot<T, { has!("gitignore") as usize }>;
pub(crate) type Filters<T> = Slot<T, { has!("iterator", "gitignore") as usize }>;
pub(crate) type Workers<T> = Slot<T, { has!("parallel") as usize }>;
/// For what outlives a call, or serves other threads.
pub(crate) type Copies<T> = Slot<T, { has!("iterator", "parallel") as usize }>;
/// Parts that change no answer: indexes, caches and the radix sort.
pub(crate) type Speed<T> = Slot<T, { has!("speed") as usize }>;

/// Whether callers take the shortcuts past the general way, which change no answer either.
pub(crate) const SHORTCUTS: bool = has!("speed");

/// Whether a search may ask what kind of file system it is on, for the shortcuts that some allow.
pub(crate) const PROBES: bool = has!("parallel") && cfg!(known_libc);

/// Whether any locale has characters of several bytes.
pub(crate) const MULTIBYTE: bool = has!("utf8") || cfg!(known_libc);

/// Lists that begin on the stack cost code.
const COMPACT: bool = cfg!(all(small, not(feature = "speed")));
/// A microcontroller has no heap to spare either.
const CRAMPED: bool = COMPACT && cfg!(target_os = "none");

/// How many items a list keeps in itself, given how many would spare an ordinary call the heap.
pub(crate) const fn inline(items: usize) -> usize {
    if COMPACT { 0 } else { items }
}

/// The least that a list takes from the heap.
pub(crate) const FIRST_BLOCK_BYTES: usize = if CRAMPED { 16 } else { 256 };
/// Hits wait in blocks of this size, which are freed one by one.
pub(crate) const CHUNK_BYTES: usize = if CRAMPED { 384 } else { 32 << 10 };
/// An unsorted listing pauses when its hits take this much, if its file system can.
pub(crate) const PART_BYTES: usize = if cfg!(small) { 256 } else { usize::MAX };

/// An `Option` that stays empty if `N` is zero. Its methods are always inlined, since only then
/// does the compiler see what cannot be reached.
pub(crate) struct Slot<T, const N: usize>([Option<T>; N]);

impl<T, const N: usize> Slot<T, N> {
    /// A constant would be copied whole, or filled with zeros.
    #[inline(always)]
    pub fn empty() -> Self {
        Self(core::array::from_fn(|_| None))
    }

    /// Holds what `make` returns, if there is room.
    #[inline(always)]
    pub fn with(make: impl Fn() -> Option<T>) -> Self {
        let mut slot = Self::empty();
        slot.0.iter_mut().for_each(|place| *place = make());
        slot
    }

    /// The place for the value, if there is room.
    #[inline(always)]
    pub fn room(&mut self) -> Option<&mut Option<T>> {
        self.0.first_mut()
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        self.0.first()?.as_ref()
    }

    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.first_mut()?.as_mut()
    }
}

impl<T, const N: usize> Default for Slot<T, N> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<T: Copy, const N: usize> Copy for Slot<T, N> {}

impl<T: Copy, const N: usize> Clone for Slot<T, N> {
    fn clone(&self) -> Self {
        *self
    }
}
