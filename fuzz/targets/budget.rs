//! Under LIMIT, no pattern may take much more than a second or 64 MiB.
#![no_main]

use rglob::{Errno, FileSystem, FileType, Flags, Glob, Metadata};
use rglob_fuzz::model::memory::Memory;
use rglob_fuzz::{split, tree};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

/// The fuzzer's instrumentation slows the engine about tenfold.
const MAX_TIME: Duration = Duration::from_secs(15);
const MAX_BYTES: usize = 64 << 20;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Metered;

// SAFETY: every request is passed on to the system's allocator.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: passed on to the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: passed on to the caller.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        LIVE.fetch_sub(layout.size(), Relaxed);
        PEAK.fetch_max(LIVE.fetch_add(size, Relaxed) + size, Relaxed);
        // SAFETY: passed on to the caller.
        unsafe { System.realloc(block, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

/// The tree's own record of what was listed must not count.
struct Forgetful(Memory);

impl FileSystem for Forgetful {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        self.0.listed.clear();
        self.0.read_dir(path, visit)
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        self.0.metadata(path, follow)
    }
}

/// Unlike the clock on the wall, it does not depend on what else the machine is doing.
fn processor_time() -> Duration {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `now` is valid for the write.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut now) }, 0);
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

/// `#` and a byte repeat the text since the last `#`, so that a short input is a huge pattern.
fn inflate(text: &[u8], most: usize) -> Vec<u8> {
    let mut pieces = text.split(|&byte| byte == b'#');
    let (mut inflated, mut unit) = (Vec::new(), pieces.next().unwrap_or_default());
    for (count, rest) in pieces.filter_map(<[u8]>::split_first) {
        inflated.extend(unit.repeat(usize::from(*count).pow(2)));
        unit = rest;
    }
    inflated.extend(unit);
    inflated.truncate(most);
    inflated
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((flags, pattern, paths)) = split(data) else { return };
    let (pattern, files) = (inflate(pattern, 1 << 20), tree(&inflate(paths, 512), true));
    let glob =
        Glob::new(&pattern).flags((flags | Flags::LIMIT) - Flags::TILDE - Flags::TILDE_CHECK);
    let glob = if data[1] & 1 == 0 { glob } else { glob.exclude(&pattern) };
    let (start, before) = (processor_time(), LIVE.load(Relaxed));
    PEAK.store(before, Relaxed);
    glob.walk_in(Forgetful(files)).into_iter().flatten().for_each(drop);
    let time = processor_time() - start;
    assert!(time < MAX_TIME, "it took {time:?}");
    assert!(PEAK.load(Relaxed) - before < MAX_BYTES, "it took {PEAK:?} bytes");
});
