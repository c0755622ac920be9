//! Running the engine for a call of `glob`.

use super::call::{Call, Source};
use crate::config::{Budget, Flags, Options, Threads};
use crate::error::{Errno, Result};
use crate::filter::GitIgnore;
use crate::fs::{Files, FsResult};
use crate::search::{Found, Grouping, Search};
use crate::set::Normalize;
use crate::simple::Output;
use crate::syntax::BareTilde;
use crate::sys::Locale;
use crate::walk::Event;
use core::ffi::CStr;

#[inline(never)] // The other routes should not pay for this frame.
pub(super) fn search(call: &mut Call, pattern: &CStr, source: Source) -> FsResult<()> {
    match source {
        Source::Hooks(mut hooks) => search_in(call, pattern, &mut hooks),
        #[cfg(not(backend = "bare"))]
        Source::Directory(directory) => {
            let threads = Threads::Environment(call.flags);
            search_in(call, pattern, &mut crate::sys::Native::new(directory, call.flags, threads))
        }
    }
}

fn search_in(call: &mut Call, pattern: &CStr, files: &mut dyn Files) -> FsResult<()> {
    let flags = call.flags;
    let options = Options { flags, threads: Threads::Environment(flags), ..Options::default() };
    let mut created = Search::new(
        options,
        Grouping::ByAlternative,
        Budget::default(),
        Locale::current(flags),
        Normalize::default(),
    );
    // A search is large, so it is used where it is and not moved out of the result.
    let search = created.as_mut().map_err(|fatal| *fatal)?;
    search.compile(&[pattern.to_bytes()], BareTilde::Unchecked).map_err(|refusal| refusal.cause)?;
    if flags.has(Flags::GITIGNORE) {
        search.add_filter(GitIgnore::default())?;
    }
    if search.has_wildcard() {
        call.note_wildcard();
    }
    let mut aborted = Ok(());
    loop {
        let add = &mut |found: Found| call.add([found.directory, found.name, b""]).map(|()| true);
        match search.run(files, add) {
            Ok(Event::Failure(errno)) => aborted = report(call, search, files, errno),
            ended => return Ok(aborted.and(ended.map(drop))?),
        }
        // The matches that the search has already found are still to come.
        if aborted.is_err() {
            search.walk.abort();
        }
    }
}

fn report(call: &mut Call, search: &mut Search, files: &mut dyn Files, errno: Errno) -> Result<()> {
    // errfunc may need descriptors, and it may never return.
    if call.errfunc.is_some() {
        search.release_resources(files);
        call.hand_over()?;
    }
    call.report(search.failed_path(), errno)
}
