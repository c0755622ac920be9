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
    let (mut set, mut budget) = (Set::new(Grammar::new(flags)), Budget::default());
    let mut builder = Builder::new(&mut set, &Ascii).unwrap();
    let mut sink = |item: Item<'_>, budget: &mut Budget| match item {
        Item::Alternative(alternative) => builder.add(alternative, budget),
        _ => Ok(()),
    };
    Expander::new(flags, &Ascii).run(&[pattern.as_bytes()], &mut budget, &mut sink).unwrap();
    let mut positions = Nodes::of(&[ROOT]).unwrap();
    set.add_recursions(&mut positions, 0).unwrap();
    let judge = Judge { set: &set, options: &Options::new(flags, None), typed: false };
    let scanner = Scanner::new(judge, &positions, &Ascii, false);
    let (mut scan, mut batch) = (Scan::default(), Batch::default());
    for &(name, file_type) in entries {
        scanner.entries(Entries::One(name.as_bytes(), file_type), &mut scan, &mut budget).unwrap();
    }
    batch.fill(&scan.hits, true).unwrap();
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
