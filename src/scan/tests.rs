//! Direct tests of the scan.

use super::*;
use crate::config::{Flags, Options};
use crate::fs::FileType::{Directory, File, Symlink, Unknown};
use crate::set::{Builder, ROOT, Set};
use crate::syntax::{Expander, Grammar, Item};
use crate::text::Ascii;
use std::format;
use std::string::String;
use std::vec::Vec;

/// The sorted hits with how many nodes each has, and the names in doubt.
fn scan(pattern: &str, flags: Flags, entries: &[(&str, FileType)]) -> (Vec<String>, Vec<String>) {
    let entries = entries.iter().map(|&(name, file_type)| Entries::One(name.as_bytes(), file_type));
    scan_within(Budget::default(), pattern, flags, entries)
}

fn scan_within<'a>(
    mut budget: Budget,
    pattern: &str,
    flags: Flags,
    listing: impl Iterator<Item = Entries<'a>>,
) -> (Vec<String>, Vec<String>) {
    let mut set = Set::new(Grammar::new(flags));
    let mut builder = Builder::new(&mut set, &Ascii);
    let mut sink = |item: Item<'_>, budget: &mut Budget| match item {
        Item::Alternative(alternative) => builder.add(alternative, budget),
        _ => Ok(()),
    };
    Expander::new(flags, &Ascii).run(&[pattern.as_bytes()], &mut budget, &mut sink).unwrap();
    let mut positions = Nodes::of(&[ROOT]).unwrap();
    set.add_recursions(&mut positions, 0).unwrap();
    let judge = Judge { set: &set, options: &Options::new(flags, None), typed: false };
    let outlook = &mut Outlook::default();
    outlook.update(judge, &positions, false);
    let scanner = Scanner { judge, positions: &positions, charset: &Ascii, outlook };
    let (mut scan, mut batch) = (Scan::default(), Batch::default());
    for entries in listing {
        scanner.entries(entries, &mut scan, &mut budget).unwrap();
    }
    batch.fill(&mut scan.hits, true).unwrap();
    let show = |hit: Hit<'_>| {
        let mut nodes = Nodes::new();
        hit.append_nodes(&mut nodes).unwrap();
        format!("{:?} {} {}", hit.role(), hit.name.escape_ascii(), nodes.len())
    };
    let name = |hit: Hit<'_>| format!("{}", hit.name.escape_ascii());
    (batch.iter().map(show).collect(), scan.doubts.iter().map(name).collect())
}

#[test]
fn a_directory_to_enter_sorts_where_its_paths_belong() {
    let entries = [("a0", File), ("a", Directory), (".hidden", File), ("a.c", File), ("B", File)];
    let (hits, doubts) = scan("{**,*/,*.c}", Flags::STAR | Flags::BRACE, &entries);
    assert_eq!(
        hits,
        ["Match B 1", "Match a 1", "Match a.c 2", "Marked a 1", "Enter a 1", "Match a0 1"]
    );
    assert!(doubts.is_empty());
}

#[test]
fn only_what_the_listing_leaves_open_is_in_doubt() {
    let entries = [("dir", Directory), ("file", File), ("link", Symlink), ("odd", Unknown)];
    assert_eq!(scan("*", Flags::MARK, &entries).1, ["link", "odd"]);
    assert_eq!(
        scan("**/x", Flags::STAR, &entries),
        (["Enter dir 1".into()].into(), ["odd".into()].into())
    );
    assert!(scan("*", Flags::empty(), &entries).1.is_empty());
    assert_eq!(
        scan("*/x", Flags::empty(), &entries).0,
        ["Enter dir 1", "Enter link 1", "Enter odd 1"]
    );
}

#[test]
fn long_names_and_many_hits_come_through_whole() {
    let names: Vec<String> =
        (0..3000).rev().map(|n| format!("{}{n:04}", "x".repeat(200))).collect();
    let entries: Vec<_> = names.iter().map(|name| (&name[..], File)).collect();
    let expected: Vec<String> = names.iter().rev().map(|name| format!("Match {name} 1")).collect();
    assert!(scan("*", Flags::empty(), &entries).0 == expected);
}

/// A search with a limit takes none of the shortcuts.
#[cfg(backend = "linux")]
#[test]
fn records_in_the_usual_directory_come_to_what_single_entries_do_in_any() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = ["a", ".", ".c", "_", "\x08", "é", "h", "123456789"];
    let wildcards = ["*", "*", "*", "?", "[a_]", "[!a]", "*{.c,h,c}", "**/", "/"];
    for _ in 0..3000 {
        let pattern: String = (0..random.u8(1..5))
            .map(|_| {
                if random.bool() { random.choice(pieces) } else { random.choice(wildcards) }
                    .unwrap()
            })
            .collect();
        let extra = [Flags::empty(), Flags::MARK, Flags::ONLYDIR, Flags::PERIOD, Flags::NOCASE];
        let flags = Flags::STAR | Flags::BRACE | random.choice(extra).unwrap();
        let names: std::collections::BTreeSet<String> = (0..200)
            .map(|_| (0..random.u8(1..6)).map(|_| random.choice(pieces).unwrap()).collect())
            .collect();
        let types = [File, File, File, Directory, Symlink, Unknown, FileType::Fifo];
        let entries: Vec<_> =
            names.iter().map(|name| (name.as_bytes(), random.choice(types).unwrap())).collect();
        let mut records = Vec::new();
        for &(name, file_type) in &entries {
            let size = (20 + name.len()).next_multiple_of(8);
            let header = [&[0; 16][..], &(size as u16).to_ne_bytes(), &[file_type as u8]].concat();
            // The kernel leaves the padding as it was.
            records.extend([&header[..], name, b"\0.c.c.c."].concat().into_iter().take(size));
        }
        let mut limited = Budget::default();
        limited.restrict(Limit::Results, 1);
        let singly = || entries.iter().map(|&(name, file_type)| Entries::One(name, file_type));
        let expected = scan_within(limited, &pattern, flags, singly());
        let whole = core::iter::once(Entries::Records(&records));
        assert!(
            scan_within(Budget::default(), &pattern, flags, whole) == expected,
            "{pattern} {flags:?}"
        );
        assert!(
            scan_within(Budget::default(), &pattern, flags, singly()) == expected,
            "{pattern} {flags:?}"
        );
    }
}
