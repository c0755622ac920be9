//! Sorting by a key for each text, and then by the true comparison where keys are in doubt.

use super::{Indices, indices, merge, radix};
use crate::error::{Result, Stop};
use crate::mem::bytes::{after, before, rfind, window};
use crate::mem::{List, Span};
use crate::profile::inline;
use core::cmp::Ordering;
use core::ffi::CStr;

/// The text with a given index.
pub(super) type Texts<'a, 't> = dyn Fn(u32) -> &'t CStr + 'a;

/// What each byte adds to a key. Zero adds nothing.
///
/// Two texts without a [`DOUBTFUL`] byte whose keys differ are in the order of their keys.
pub(super) struct Weights(pub [u16; 256]);

pub(super) const DOUBTFUL: u16 = 0x100;

macro_rules! weights {
    (|$byte:ident| $weight:expr) => {{
        let (mut all, mut $byte) = ([0; 256], u8::MAX);
        while $byte > 0 {
            all[$byte as usize] = $weight;
            $byte -= 1;
        }
        Weights(all)
    }};
}

#[expect(clippy::indexing_slicing, reason = "the compiler does it")]
impl Weights {
    pub const BYTES: &Self = &weights!(|byte| byte as u16 | DOUBTFUL);
    pub const LOWERCASE: &Self = &weights!(|byte| byte.to_ascii_lowercase() as u16);
    /// Most locales go by letters and digits first, without regard to case.
    pub const GUESSED: &Self = &weights!(|byte| match byte.is_ascii_alphanumeric() || byte > 127 {
        true => byte.to_ascii_lowercase() as u16 | DOUBTFUL,
        false => DOUBTFUL,
    });

    /// Appends the key of `text`, and tells whether it is doubtful.
    fn append<const N: usize>(&self, text: &[u8], keys: &mut List<u8, N>) -> Result<bool> {
        let start = keys.len();
        keys.extend(text)?;
        let room = keys.get_mut(start..).ok_or(Stop::Bug)?;
        let (mut len, mut all) = (0, 0);
        // It overwrites rather than branches, since punctuation is hard to predict.
        for &byte in text {
            let weight = self.0.get(usize::from(byte)).map_or(DOUBTFUL, |&weight| weight);
            room.get_mut(len).into_iter().for_each(|place| *place = weight as u8);
            len += usize::from(weight as u8 != 0);
            all |= weight;
        }
        keys.truncate(start + len);
        Ok(all & DOUBTFUL != 0)
    }
}

/// The length of the directories that all texts begin with, which decide nothing.
pub(super) fn shared_directories(count: u32, text: &Texts<'_, '_>) -> usize {
    let shared = (1..count).fold(text(0).to_bytes(), |prefix, index| {
        if prefix.is_empty() {
            return prefix;
        }
        let same = prefix.iter().zip(text(index).to_bytes()).take_while(|(a, b)| a == b).count();
        before(prefix, same)
    });
    rfind(shared, b'/').map_or(0, |slash| slash + 1)
}

/// The first `shared` bytes of each text are passed over.
pub(super) fn rank(
    count: usize,
    text: &Texts<'_, '_>,
    shared: usize,
    weights: &Weights,
    compare: &dyn Fn(u32, u32) -> Ordering,
) -> Result<Indices> {
    /// Stands for the group of a text whose key is doubtful.
    const NO_GROUP: u32 = u32::MAX;

    let mut order = indices(count)?;
    let count = order.next_index();
    let mut keys = List::<u8, { inline(512) }>::new();
    let mut places = List::<(Span, bool), { inline(32) }>::new();
    places.reserve_exact(order.len())?;
    for index in 0..count {
        let start = keys.len();
        let is_doubtful = weights.append(after(text(index).to_bytes(), shared), &mut keys)?;
        places.push((Span::rest(start, &keys), is_doubtful))?;
    }
    u32::try_from(keys.len()).map_err(|_| Stop::NoMemory)?;

    // From here on, a text goes by its place in the order of the keys. Its group is the first
    // place with the same key.
    let mut groups = indices(order.len())?;
    let place_of = |index: u32| places.get(index as usize).copied().unwrap_or_default();
    let mut join = |tie: Span| {
        groups
            .iter_mut()
            .skip(tie.start as usize)
            .take(tie.len())
            .for_each(|group| *group = tie.start);
    };
    let key = |index, depth| window(place_of(index).0.of(&keys), depth);
    let mut ranks = radix::Ranks::new();
    ranks.fill(order.len(), count, (0..count).map(|index| (index, key(index, 0))))?;
    ranks.sort(&key, &mut join)?;
    order.iter_mut().zip(ranks.handles()).for_each(|(place, index)| *place = index);
    drop(ranks);
    drop(keys);
    for (group, &index) in groups.iter_mut().zip(order.iter()) {
        *group = if place_of(index).1 { NO_GROUP } else { *group };
    }
    let at = |list: &Indices, place: u32| list.get(place as usize).map_or(NO_GROUP, |&item| item);
    let mut sorted = indices(order.len())?;
    merge::sort(&mut sorted, &|a, b| match (at(&groups, a), at(&groups, b)) {
        (a, b) if a != b && a.max(b) != NO_GROUP => a < b,
        _ => compare(at(&order, a), at(&order, b)).is_lt(),
    })?;
    sorted.iter_mut().for_each(|place| *place = at(&order, *place));
    Ok(sorted)
}
