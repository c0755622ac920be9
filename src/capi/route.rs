//! Choosing the least machinery that can answer a call of `glob`, in a build that has the engine.
//!
//! The engine takes a while to set up, and repays that only by sharing work between directories or
//! alternatives. So the simple walker gets a pattern without wildcards, and one that has no braces and
//! whose wildcards are in its last component. The plainest of those take a
//! [shortcut](super::shortcuts). Under STAR only a pattern without special bytes is spared the engine,
//! and under a few other flags none is.

use super::call::{Call, Source};
use super::{engine, shortcuts};
use crate::config::Flags;
use crate::fs::path::PATH_MAX;
use crate::fs::{FsResult, SimpleFiles};
use crate::mem::{after, before};
use crate::simple::{self, Output};
use core::ffi::CStr;

#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// The pattern is a path that is returned whether or not it exists.
    Word,
    LookUp,
    LookUpEach,
    /// The pattern is a directory of this many bytes, and then one component.
    List(usize),
    Simple,
    Engine,
}

// The kinds of byte that matter here. A byte may prove to be escaped, or to be the inside of a
// character, so a route has to be right whether or not such a byte is special.
const STAR: u8 = 1;
/// Any other byte that may begin a wildcard, a group or an escape.
const OTHER_WILDCARD: u8 = 1 << 1;
const BRACE: u8 = 1 << 2;
const SLASH: u8 = 1 << 3;

#[expect(clippy::indexing_slicing, reason = "the table has an entry for each byte")]
fn kind_of(byte: u8) -> u8 {
    const KINDS: [u8; 256] = {
        let mut kinds = [0; 256];
        kinds[b'*' as usize] = STAR;
        kinds[b'?' as usize] = OTHER_WILDCARD;
        kinds[b'[' as usize] = OTHER_WILDCARD;
        kinds[b'(' as usize] = OTHER_WILDCARD;
        kinds[b'\\' as usize] = OTHER_WILDCARD;
        kinds[b'{' as usize] = BRACE;
        kinds[b'/' as usize] = SLASH;
        kinds
    };
    KINDS[usize::from(byte)]
}

#[inline(always)]
fn choose(pattern: &[u8], flags: Flags) -> Route {
    // Under NOCASE any component may be listed. Only the engine gets past PATH_MAX.
    if flags.has(Flags::GITIGNORE | Flags::LIMIT | Flags::NOCASE | Flags::WORDS)
        || pattern.len() >= PATH_MAX
    {
        return Route::Engine;
    }
    let needs_types = flags.has(Flags::MARK | Flags::ONLYDIR);
    let has_fallback = flags.has(Flags::NOCHECK | Flags::NOMAGIC);
    let Some(first) = pattern.iter().position(|&byte| kind_of(byte) & !SLASH != 0) else {
        if needs_types || !shortcuts::is_path(pattern) {
            return Route::Simple;
        }
        return if has_fallback { Route::Word } else { Route::LookUp };
    };
    // The kinds of byte from the first special one on.
    let kinds = after(pattern, first).iter().fold(0, |kinds, &byte| kinds | kind_of(byte));
    let lists = kinds & (STAR | OTHER_WILDCARD) != 0;
    if flags.has(Flags::STAR) || lists && kinds & (BRACE | SLASH) != 0 {
        Route::Engine
    } else if needs_types
        || has_fallback
        || pattern.starts_with(b"~")
        || kinds & OTHER_WILDCARD != 0
    {
        Route::Simple
    } else if lists {
        Route::List(
            before(pattern, first)
                .iter()
                .rposition(|&byte| byte == b'/')
                .map_or(0, |slash| slash + 1),
        )
    } else if flags.has(Flags::EXTGLOB) {
        // A range such as `{Z..a}` can spell special characters.
        Route::Simple
    } else {
        Route::LookUpEach
    }
}

/// Finds the paths of a call.
#[inline(always)]
pub(super) fn search(call: &mut Call, pattern: &CStr, source: Source) -> FsResult<()> {
    match (choose(pattern.to_bytes(), call.flags), source) {
        (Route::Engine, source) => engine::search(call, pattern, source),
        (route, Source::Hooks(mut hooks)) => search_simply(route, call, pattern, &mut hooks),
        #[cfg(not(backend = "bare"))]
        (route, Source::Directory(directory)) => search_simply(
            route,
            call,
            pattern,
            &mut crate::sys::FilesAt::new(directory, call.flags),
        ),
    }
}

#[inline(always)]
fn search_simply(
    route: Route,
    call: &mut Call,
    pattern: &CStr,
    files: &mut impl SimpleFiles,
) -> FsResult<()> {
    let text = pattern.to_bytes();
    Ok(match route {
        Route::Word => call.add([text, b"", b""]),
        Route::LookUp => shortcuts::look_up(call, pattern, files),
        Route::LookUpEach => shortcuts::look_up_each(call, text, files),
        Route::List(len) => shortcuts::list(call, before(text, len), after(text, len), files),
        Route::Simple | Route::Engine => simple::glob(text, call.flags, files, call),
    }?)
}
