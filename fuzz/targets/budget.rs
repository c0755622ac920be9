//! Under LIMIT, no pattern may take much more than a second or 64 MiB.
#![no_main]

use rglob::{Errno, FileSystem, FileType, Flags, Glob, Metadata};
use rglob_fuzz::model::memory::Memory;
use rglob_fuzz::{split, tree};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::CStr;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

/// The fuzzer's instrumentation slows the engine about tenfold.
const MAX_TIME: Duration = Duration::from_secs(15);
const MAX_BYTES: usize = 64 << 20;

/// Each locale with one of its letters. `make fuzz` builds the locales.
const LOCALES: [(&CStr, &[u8]); 5] = [
    (c"C", b"\xff"),
    (c"C.UTF-8", "я".as_bytes()),
    (c"en_US.UTF-8", "中".as_bytes()),
    (c"zh_CN.GBK", b"\x81\\"),
    (c"zh_CN.GB18030", b"\x81\x30\x84\x36"),
];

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

/// A tree in which each directory also lists many numbered files.
struct Crowded {
    tree: Memory,
    stem: Vec<u8>,
    count: usize,
}

impl FileSystem for Crowded {
    fn read_dir(
        &mut self,
        path: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        // The tree's own record of what was listed must not count as the search's memory.
        self.tree.listed.clear();
        self.tree.read_dir(path, visit)?;
        let _ = (0..self.count).try_for_each(|number| {
            visit(&[&self.stem, number.to_string().as_bytes()].concat(), FileType::File)
        });
        Ok(())
    }

    fn metadata(&mut self, path: &[u8], follow: bool) -> Result<Metadata, Errno> {
        self.tree.metadata(path, follow)
    }
}

/// Unlike the clock on the wall, it does not depend on what else the machine is doing.
fn processor_time() -> Duration {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `now` is valid for the write.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut now) }, 0);
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

/// Makes a short input a huge text beyond ASCII. `%` is the `letter`, and `#` and a byte repeat the
/// text since the last `#`.
fn inflate(text: &[u8], letter: &[u8], most: usize) -> Vec<u8> {
    let spell = |unit: &[u8]| Vec::from_iter(unit.split(|&byte| byte == b'%')).join(letter);
    let mut pieces = text.split(|&byte| byte == b'#');
    let (mut inflated, mut unit) = (Vec::new(), spell(pieces.next().unwrap_or_default()));
    for (count, rest) in pieces.filter_map(<[u8]>::split_first) {
        let room = most.saturating_sub(inflated.len()) / unit.len().max(1);
        inflated.extend(unit.repeat(room.min(usize::from(*count).pow(3) / 8)));
        unit = spell(rest);
    }
    inflated.extend(unit);
    inflated
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[locale, crowd], data)) = data.split_first_chunk() else { return };
    let Some((flags, pattern, paths)) = split(data) else { return };
    let (locale, letter) = LOCALES[usize::from(locale) % LOCALES.len()];
    // SAFETY: the name is a C string, and no other thread uses the locale.
    assert!(!unsafe { libc::setlocale(libc::LC_ALL, locale.as_ptr()) }.is_null(), "no {locale:?}");
    let pattern = inflate(pattern, letter, 3 << 20);
    let files = Crowded {
        tree: tree(&inflate(paths, letter, 512), true),
        stem: letter.repeat(usize::from(crowd % 8).pow(2)),
        count: usize::from(crowd / 8).pow(3),
    };
    let glob =
        Glob::new(&pattern).flags((flags | Flags::LIMIT) - Flags::TILDE - Flags::TILDE_CHECK);
    let glob = if data[1] & 1 == 0 { glob } else { glob.exclude(&pattern) };
    let (start, before) = (processor_time(), LIVE.load(Relaxed));
    PEAK.store(before, Relaxed);
    glob.walk_in(files).into_iter().flatten().for_each(drop);
    let time = processor_time() - start;
    assert!(time < MAX_TIME, "it took {time:?}");
    assert!(PEAK.load(Relaxed) - before < MAX_BYTES, "it took {PEAK:?} bytes");
});
