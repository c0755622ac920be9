//! The properties that hold for any input. Each tells whether the model could judge this one.

use super::matcher::Plain;
use super::memory::{Kind, Memory};
use super::walk::{Walk, recurses, split};
use super::{Bytes, Locale, braces, ignore, show, show_all, words};
use rglob::{Errno, Flags, Glob, Limit, Pattern};
use std::collections::BTreeSet;

/// The flags that the model knows.
pub const MODELLED: Flags = Flags::MARK
    .union(Flags::NOESCAPE)
    .union(Flags::PERIOD)
    .union(Flags::BRACE)
    .union(Flags::ONLYDIR)
    .union(Flags::STAR)
    .union(Flags::NOCASE)
    .union(Flags::CSHRULES)
    .union(Flags::NO_DOTDIRS)
    .union(Flags::EXTGLOB)
    .union(Flags::UTF8);

/// The matches in the order yielded, or `None` if the search takes long.
pub fn search(glob: Glob, tree: &mut Memory) -> Option<Vec<Bytes>> {
    let mut paths = Vec::new();
    for entry in
        glob.limit(Limit::Lookups, 2000).limit(Limit::Alternatives, 256).walk_in(tree).ok()?
    {
        match entry {
            Ok(entry) => paths.push(entry.as_bytes().to_vec()),
            Err(error) if error.errno() == Errno::E2BIG => return None,
            Err(error) => assert!(error.path_bytes().is_some(), "{error}"),
        }
    }
    Some(paths)
}

/// The model's classes are ASCII's, it reads a collating element of any length, and its time is
/// exponential in the nesting of groups.
fn is_beyond_the_model(pattern: &[u8], flags: Flags, has_wide_names: bool) -> bool {
    let has = |text: &[u8]| pattern.windows(2).any(|pair| pair == text);
    pattern.contains(&0)
        || pattern.iter().filter(|&&byte| byte == b'(').count() > 4
        || has(b"[:") && flags.contains(Flags::UTF8) && has_wide_names
        || has(b"[.") && pattern.len() > 32
}

pub fn component_matches_like_the_model(component: &[u8], name: &[u8], flags: Flags) -> bool {
    let flags =
        flags & (Flags::NOESCAPE | Flags::PERIOD | Flags::NOCASE | Flags::EXTGLOB | Flags::UTF8);
    let is_name = |text: &[u8]| !text.is_empty() && !text.contains(&b'/') && !text.contains(&0);
    if !is_name(component)
        || !is_name(name)
        || is_beyond_the_model(component, flags, !name.is_ascii())
    {
        return false;
    }
    let expected = Plain(flags).matches(component, name, flags, flags.contains(Flags::PERIOD));
    let matched = Pattern::new(component, flags).unwrap().matches(name).unwrap();
    assert_eq!(matched, expected, "{} against {} with {flags:?}", show(component), show(name));
    true
}

/// NOCHECK with CSHRULES returns each alternative when there are no files.
pub fn braces_expand_like_the_model(word: &[u8], flags: Flags) -> bool {
    let flags = flags & (Flags::EXTGLOB | Flags::UTF8)
        | Flags::BRACE
        | Flags::NOESCAPE
        | Flags::CSHRULES
        | Flags::NO_DOTDIRS;
    let names_the_root = word.iter().any(|byte| b"/*?(\0".contains(byte));
    let Some(expected) = braces::expand(word, flags, &Plain(flags)).filter(|_| !names_the_root)
    else {
        return false;
    };
    let Some(found) = search(Glob::new(word).flags(flags | Flags::NOCHECK), &mut Memory::default())
    else {
        return false;
    };
    let set = |texts: &[Bytes]| show_all(texts).into_iter().collect::<BTreeSet<_>>();
    assert_eq!(set(&found), set(&expected), "{} with {flags:?}", show(word));
    true
}

/// As for braces, each word comes back. A leading `~` alone is the user's home.
pub fn words_split_like_the_model(pattern: &[u8], flags: Flags) -> bool {
    let flags = flags & (Flags::TILDE | Flags::UTF8)
        | Flags::WORDS
        | Flags::NOCHECK
        | Flags::NOESCAPE
        | Flags::CSHRULES;
    let mut expected = BTreeSet::new();
    for mut word in words::split(pattern) {
        if flags.contains(Flags::TILDE) && word.starts_with(b"~") {
            let Some(home) = std::env::var("HOME").ok().filter(|home| home.len() > 1) else {
                return false;
            };
            if !matches!(word[1..], [] | [b'/', ..]) {
                return false;
            }
            word.splice(..1, home.into_bytes());
        }
        // These could match the top of even an empty tree.
        if word.split(|&byte| byte == b'/').all(|name| matches!(name, [] | [b'.', ..]))
            && !word.is_empty()
        {
            return false;
        }
        expected.insert(word);
    }
    let Some(found) = search(Glob::new(pattern).flags(flags), &mut Memory::default()) else {
        return false;
    };
    assert_eq!(
        show_all(&BTreeSet::from_iter(found)),
        show_all(&expected),
        "{} with {flags:?}",
        show(pattern)
    );
    true
}

/// For trees without links or ignore files.
pub fn ignore_file_acts_like_the_model(file: &[u8], tree: &mut Memory) -> bool {
    // The model's brackets have these, and git's do not.
    let has_element = file.windows(2).any(|pair| matches!(pair, b"[." | b"[="));
    // To git, any text between `[:` and `:]` is the name of a class.
    let has_odd_class =
        (0..file.len()).filter_map(|at| file[at..].strip_prefix(b"[:")).any(|rest| {
            let name =
                rest.split(|&byte| byte == b']').next().and_then(|name| name.strip_suffix(b":"));
            name.is_some_and(|name| !name.iter().all(|byte| (b'a'..=b'y').contains(byte)))
        });
    let has_own_files = tree.files.keys().flatten().any(|name| name.starts_with(b".git"));
    if has_element
        || has_odd_class
        || has_own_files
        || file.contains(&0)
        || file.iter().filter(|&&byte| byte == b'*').count() > 8
    {
        return false;
    }
    tree.add(b".gitignore", Kind::File(file.into()));
    let expected = pruned(tree, |path| ignore::ignores(file, path));
    let flags = Flags::STAR | Flags::PERIOD | Flags::MARK | Flags::GITIGNORE;
    let Some(found) = search(Glob::new("**").flags(flags), tree) else { return false };
    assert_eq!(show_all(&found), show_all(&expected), "{} on {:?}", show(file), describe(tree));
    true
}

/// For trees without links.
pub fn exclusion_prunes_its_matches(exclusion: &[u8], tree: &mut Memory) -> bool {
    let is_odd = |name: &[u8]| {
        matches!(name, b"" | b"." | b"..") || name.contains(&b'\\') || name.contains(&0)
    };
    if exclusion.split(|&byte| byte == b'/').any(is_odd) {
        return false;
    }
    let flags = Flags::STAR | Flags::PERIOD | Flags::MARK | Flags::EXTGLOB;
    let is_anchored = split(exclusion, flags, &Plain(flags)).0.len() > 1;
    let anywhere: &[u8] = if is_anchored { b"" } else { b"**/" };
    let pattern = Pattern::new([anywhere, exclusion].concat(), flags).unwrap();
    let expected = pruned(tree, |path| pattern.matches(path).unwrap());
    let Some(found) = search(Glob::new("**").flags(flags).exclude(exclusion), tree) else {
        return false;
    };
    assert_eq!(show_all(&found), show_all(&expected), "without {}", show(exclusion));
    true
}

/// The marked paths, without those that `is_cut` and all below them.
fn pruned(tree: &Memory, is_cut: impl Fn(&[u8]) -> bool) -> BTreeSet<Bytes> {
    let is_gone = |path: &Bytes| {
        is_cut(path) || (1..path.len()).any(|end| path[end - 1] == b'/' && is_cut(&path[..end]))
    };
    marked_paths(tree).into_iter().filter(|path| !is_gone(path)).collect()
}

pub fn walk_finds_what_the_model_does(pattern: &[u8], flags: Flags, tree: &mut Memory) -> bool {
    let (flags, locale) = (flags & MODELLED, Plain(flags));
    let has_wide_names = tree.files.keys().flatten().any(|name| !name.is_ascii());
    tree.listed.clear();
    let Some(found) = search(Glob::new(pattern).flags(flags | Flags::BYTESORT), tree) else {
        return false;
    };
    let listed = std::mem::take(&mut tree.listed);
    let mut unsorted = search(Glob::new(pattern).flags(flags | Flags::NOSORT), tree).unwrap();
    unsorted.sort();
    let Some(alternatives) = braces::expand(pattern, flags, &locale) else { return false };

    let mut walk = Walk {
        files: tree,
        locale: &locale,
        flags,
        dots_everywhere: false,
        errors: BTreeSet::new(),
    };
    let mut expected = BTreeSet::new();
    for alternative in &alternatives {
        let (parts, _) = split(alternative, flags, &locale);
        let stars: Vec<_> = parts.iter().filter(|part| recurses(part, flags)).collect();
        // Where two recursions overlap, `***` knows the ancestors of both.
        let overlaps = stars.len() > 1 && stars.iter().any(|stars| stars.len() == 3);
        if overlaps || stars.len() > 4 || is_beyond_the_model(alternative, flags, has_wide_names) {
            return false;
        }
        expected.extend(walk.run(alternative));
    }
    let context = format!("{} with {flags:?} in {:?}", show(pattern), describe(tree));
    assert_eq!(show_all(&found), show_all(&expected), "{context}");
    assert_eq!(show_all(&unsorted), show_all(&expected), "unsorted {context}");
    let has_two_spellings = |text: &Bytes| {
        text.contains(&b'.') || split(text, flags, &locale).0.iter().skip(1).any(Vec::is_empty)
    };
    if !alternatives.iter().any(has_two_spellings) {
        assert_eq!(
            listed.len(),
            listed.iter().collect::<BTreeSet<_>>().len(),
            "read twice: {context}"
        );
    }
    true
}

/// For trees without links, and patterns that stay inside them.
pub fn pattern_agrees_with_the_walk(pattern: &[u8], flags: Flags, tree: &mut Memory) -> bool {
    let flags = flags & MODELLED | Flags::MARK;
    let Some(found) = search(Glob::new(pattern).flags(flags), tree) else { return false };
    let compiled = Pattern::new(pattern, flags).unwrap();
    for path in found.iter().cloned().chain(marked_paths(tree)) {
        assert_eq!(
            compiled.matches(&path).unwrap(),
            found.contains(&path),
            "{} against {} with {flags:?}",
            show(pattern),
            show(&path)
        );
    }
    true
}

pub fn escaped_name_finds_just_itself(name: &[u8], flags: Flags, tree: &mut Memory) -> bool {
    let flags = flags
        & (MODELLED | Flags::TILDE | Flags::WORDS)
        & !(Flags::NOCASE | Flags::MARK | Flags::ONLYDIR);
    tree.add(name, Kind::File(Bytes::new()));
    let Ok(pattern) = rglob::escape(name, flags) else {
        assert!(name.contains(&b'{') && flags.contains(Flags::BRACE | Flags::NOESCAPE));
        return false;
    };
    if !tree.files.contains_key(&vec![name.to_vec()]) {
        return false;
    }
    let found = search(Glob::new(&pattern).flags(flags), tree).unwrap();
    assert_eq!(show_all(&found), [show(name)], "{} with {flags:?}", show(&pattern));
    true
}

pub fn marked_paths(tree: &Memory) -> Vec<Bytes> {
    let mark = |kind: &Kind| if matches!(kind, Kind::Directory(_)) { &b"/"[..] } else { b"" };
    tree.files
        .iter()
        .skip(1)
        .map(|(names, kind)| [&names.join(&b'/'), mark(kind)].concat())
        .collect()
}

pub fn describe(tree: &Memory) -> Vec<String> {
    let one = |(names, kind): (&Vec<Bytes>, &Kind)| match (show(&names.join(&b'/')), kind) {
        (path, Kind::File(text)) if text.is_empty() => path,
        (path, Kind::File(text)) => format!("{path} = {}", show(text)),
        (path, Kind::Directory(0o755)) => format!("{path}/"),
        (path, Kind::Directory(mode)) => format!("{path}/ mode={mode:o}"),
        (path, Kind::Link(target)) => format!("{path} -> {}", show(target)),
    };
    tree.files.iter().skip(1).map(one).collect()
}
