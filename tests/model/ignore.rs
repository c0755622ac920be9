//! An ignore file, as gitignore(5) describes it.

use super::matcher::git_bracket;

/// Whether `file`, in the top directory, ignores `path` itself. A final slash marks a directory.
pub fn ignores(file: &[u8], path: &[u8]) -> bool {
    let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    file.rsplit(|&byte| byte == b'\n').find_map(|line| verdict(line, path)).unwrap_or(false)
}

fn verdict(line: &[u8], path: &[u8]) -> Option<bool> {
    let mut rule = line.strip_suffix(b"\r").unwrap_or(line);
    let is_bare =
        |front: &&[u8]| front.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0;
    while let Some(shorter) = rule.strip_suffix(b" ").filter(is_bare) {
        rule = shorter;
    }
    let ignores = !rule.starts_with(b"!");
    let rule = &rule[usize::from(!ignores)..];
    if line.starts_with(b"#") || rule.ends_with(b"/") && !path.ends_with(b"/") {
        return None;
    }
    let [rule, path] = [rule, path].map(|text| text.strip_suffix(b"/").unwrap_or(text));
    let matched = if rule.contains(&b'/') {
        matches(rule.strip_prefix(b"/").unwrap_or(rule), path, true)
    } else {
        matches(rule, path.rsplit(|&byte| byte == b'/').next()?, false)
    };
    matched.then_some(ignores)
}

/// With `at_name`, a slash or nothing comes before `rule`.
fn matches(rule: &[u8], path: &[u8], at_name: bool) -> bool {
    let stars = rule.iter().take_while(|&&byte| byte == b'*').count();
    let rest = &rule[stars..];
    let name_len = path.iter().take_while(|&&byte| byte != b'/').count();
    match rest {
        [] if at_name && stars > 1 => true,
        [b'\\', b'/', after @ ..] if at_name && stars > 1 => {
            (1..=path.len()).any(|at| path[at - 1] == b'/' && matches(after, &path[at..], true))
        }
        [b'/', after @ ..] if at_name && stars > 1 => (0..=path.len())
            .any(|at| (at == 0 || path[at - 1] == b'/') && matches(after, &path[at..], true)),
        _ if stars > 0 => (0..=name_len).any(|at| matches(rest, &path[at..], false)),
        [] => path.is_empty(),
        [b'\\'] => false,
        [b'?', after @ ..] => name_len > 0 && matches(after, &path[1..], false),
        [b'[', after @ ..] => {
            name_len > 0
                && git_bracket(after, path[0])
                    .is_some_and(|after| matches(after, &path[1..], false))
        }
        [b'\\', byte, after @ ..] | [byte, after @ ..] => {
            path.first() == Some(byte) && matches(after, &path[1..], *byte == b'/')
        }
    }
}
