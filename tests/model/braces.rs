use super::{Bytes, Locale, characters};
use rglob::Flags;

/// No pattern has it.
const LITERAL: u8 = 0;

/// The alternatives of `pattern` in order, or `None` if there are too many to be worth checking.
pub fn expand(pattern: &[u8], flags: Flags, locale: &dyn Locale) -> Option<Vec<Bytes>> {
    if !flags.contains(Flags::BRACE) {
        return Some(vec![pattern.to_vec()]);
    }
    let (mut texts, mut rest) = (Vec::new(), characters(pattern, locale).into_iter().peekable());
    while let Some(character) = rest.next() {
        let escapes = character == b"\\" && !flags.contains(Flags::NOESCAPE);
        let hidden = rest.next_if(|_| escapes);
        texts.push([character, hidden.unwrap_or_default()].concat());
    }
    if pattern.contains(&LITERAL)
        || pattern.split(|byte| !byte.is_ascii_digit()).any(|run| run.len() > 18)
    {
        return None;
    }
    if flags.contains(Flags::EXTGLOB) {
        // As in bash, braces need a comma or a range. The others get a mark, and so are no syntax.
        for open in 0..texts.len() {
            let literal = match first_group(&texts[open..]).as_deref() {
                _ if texts[open] != b"{" => vec![],
                None => vec![open],
                Some(&[_, close])
                    if range(&texts[open + 1..open + close].concat(), flags).is_none() =>
                {
                    vec![open, open + close]
                }
                _ => vec![],
            };
            literal.into_iter().for_each(|at| texts[at].push(LITERAL));
        }
    }
    let (mut pending, mut done) = (vec![texts], Vec::new());
    while let Some(word) = pending.pop() {
        match first_group(&word)
            .filter(|_| !(flags.contains(Flags::CSHRULES) && word == [b"{", b"}"]))
        {
            None => done.push(word.concat().into_iter().filter(|&byte| byte != LITERAL).collect()),
            Some(cuts) => {
                let (open, close) = (cuts[0], cuts[cuts.len() - 1]);
                let options: Vec<Vec<Bytes>> = match range(&word[open + 1..close].concat(), flags) {
                    Some(values) => values?.into_iter().map(|value| vec![value]).collect(),
                    None => cuts.windows(2).map(|cut| word[cut[0] + 1..cut[1]].to_vec()).collect(),
                };
                pending.extend(
                    options
                        .iter()
                        .rev()
                        .map(|option| [&word[..open], option, &word[close + 1..]].concat()),
                );
            }
        }
        if done.len() > 256 {
            return None;
        }
    }
    Some(done)
}

/// Where the first group opens, has its commas and closes.
fn first_group(word: &[Bytes]) -> Option<Vec<usize>> {
    let open = word.iter().position(|text| text == b"{")?;
    let (mut depth, mut cuts) = (0, vec![open]);
    for (at, text) in word.iter().enumerate().skip(open) {
        depth += i32::from(text == b"{") - i32::from(text == b"}");
        if depth == 0 || depth == 1 && text == b"," {
            cuts.push(at);
        }
        if depth == 0 {
            return Some(cuts);
        }
    }
    None
}

/// The inner `None` is for a range that is too long.
fn range(body: &[u8], flags: Flags) -> Option<Option<Vec<Bytes>>> {
    let body = std::str::from_utf8(body).ok().filter(|_| flags.contains(Flags::EXTGLOB))?;
    let (first, last, step) = match body.splitn(3, "..").collect::<Vec<_>>()[..] {
        [first, last] => (first, last, "1"),
        [first, last, step] => (first, last, step),
        _ => return None,
    };
    let letter = |text: &str| text.parse().ok().filter(char::is_ascii_alphabetic).map(|c| c as i64);
    let letters = letter(first).zip(letter(last));
    let (from, to) = letters.or_else(|| first.parse().ok().zip(last.parse().ok()))?;
    let step = step.parse::<i64>().ok()?.abs().max(1) * if from <= to { 1 } else { -1 };
    let is_padded = |text: &str| {
        text.trim_start_matches('-').strip_prefix('0').is_some_and(|rest| !rest.is_empty())
    };
    let width = if is_padded(first) || is_padded(last) { first.len().max(last.len()) } else { 0 };
    let write = |value: i64| match value as u8 {
        _ if letters.is_none() => format!("{value:0width$}").into_bytes(),
        byte if byte.is_ascii_alphabetic() || flags.contains(Flags::NOESCAPE) => vec![byte],
        byte => vec![b'\\', byte],
    };
    let steps = (to - from) / step;
    Some((steps < 256).then(|| (0..=steps).map(|index| write(from + index * step)).collect()))
}
