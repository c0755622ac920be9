use super::{Bytes, Locale, characters, is_valid};
use rglob::Flags;
use std::collections::BTreeSet;

type Text<'a> = [&'a [u8]];

enum Piece<'a> {
    Character(&'a [u8]),
    Any,
    Star,
    Bracket { negated: bool, members: Vec<Member<'a>> },
    Group(u8, Vec<Vec<Piece<'a>>>),
    LoneBackslash,
}

enum Member<'a> {
    Character(&'a [u8]),
    Range(&'a [u8], &'a [u8]),
    Class(fn(&u8) -> bool),
    Malformed,
}

/// The C locale, or with `Flags::UTF8`, UTF-8. Its classes are ASCII's.
pub struct Plain(pub Flags);

impl Locale for Plain {
    fn width(&self, text: &[u8]) -> Option<usize> {
        if !self.0.contains(Flags::UTF8) {
            return Some(1);
        }
        text.utf8_chunks().next()?.valid().chars().next().map(char::len_utf8)
    }

    fn matches(&self, component: &[u8], name: &[u8], flags: Flags, dots: bool) -> bool {
        let by_characters = is_valid(component, self) && is_valid(name, self);
        let locale = if by_characters { self } else { &Plain(Flags::empty()) };
        let name = Name {
            characters: characters(name, locale),
            hidden: !dots && name.starts_with(b"."),
            nocase: flags.contains(Flags::NOCASE),
        };
        name.ends(&parse(&characters(component, locale), flags), 0).contains(&name.characters.len())
    }
}

/// The one name that a component without wildcards stands for.
pub fn literal(component: &[u8], flags: Flags, locale: &dyn Locale) -> Option<Bytes> {
    let locale = if is_valid(component, locale) { locale } else { &Plain(Flags::empty()) };
    let text = |piece| if let Piece::Character(text) = piece { Some(text) } else { None };
    let texts = parse(&characters(component, locale), flags).into_iter().map(text);
    texts.collect::<Option<Vec<_>>>().map(|texts| texts.concat())
}

fn parse<'a>(mut text: &Text<'a>, flags: Flags) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let (piece, rest) = group(text, flags).unwrap_or_else(|| simple(text, flags));
        pieces.push(piece);
        text = rest;
    }
    pieces
}

fn simple<'a, 't>(text: &'t Text<'a>, flags: Flags) -> (Piece<'a>, &'t Text<'a>) {
    let escapes = !flags.contains(Flags::NOESCAPE);
    match text {
        [b"*", rest @ ..] => (Piece::Star, rest),
        [b"?", rest @ ..] => (Piece::Any, rest),
        [b"[", rest @ ..] => bracket(rest, escapes).unwrap_or((Piece::Character(b"["), rest)),
        [b"\\"] if escapes => (Piece::LoneBackslash, &[]),
        [b"\\", hidden, rest @ ..] if escapes => (Piece::Character(hidden), rest),
        _ => (Piece::Character(text[0]), &text[1..]),
    }
}

/// How many characters the group has that begins `text`, if one does.
pub fn group_len(text: &Text<'_>, flags: Flags) -> Option<usize> {
    group(text, flags).map(|(_, rest)| text.len() - rest.len())
}

/// The same for what else begins it.
pub fn piece_len(text: &Text<'_>, flags: Flags) -> usize {
    text.len() - simple(text, flags).1.len()
}

fn group<'a, 't>(text: &'t Text<'a>, flags: Flags) -> Option<(Piece<'a>, &'t Text<'a>)> {
    let [[operator @ (b'?' | b'*' | b'+' | b'@' | b'!')], b"(", body @ ..] = text else {
        return None;
    };
    let (mut option, mut rest, mut depth, mut options) = (body, body, 1, Vec::new());
    while flags.contains(Flags::EXTGLOB) && !rest.is_empty() {
        depth += i32::from(rest[0] == b"(") - i32::from(rest[0] == b")");
        if depth == 0 || depth == 1 && rest[0] == b"|" {
            options.push(&option[..option.len() - rest.len()]);
            option = &rest[1..];
        }
        if depth == 0 {
            return Some((
                Piece::Group(*operator, options.iter().map(|text| parse(text, flags)).collect()),
                option,
            ));
        }
        rest = simple(rest, flags).1;
    }
    None
}

fn bracket<'a, 't>(text: &'t Text<'a>, escapes: bool) -> Option<(Piece<'a>, &'t Text<'a>)> {
    let negated = matches!(text, [b"!" | b"^", ..]);
    let (mut members, mut rest) = (Vec::new(), &text[usize::from(negated)..]);
    while *rest.first()? != b"]" || members.is_empty() {
        let (next, after) = member(rest, escapes)?;
        members.push(next);
        rest = after;
    }
    Some((Piece::Bracket { negated, members }, &rest[1..]))
}

/// What follows the bracket that `text` is the inside of, if it takes `byte`. To git, even a
/// reversed range holds its first character, and an unknown class spoils the whole bracket.
pub fn git_bracket(text: &[u8], byte: u8) -> Option<&[u8]> {
    let characters: Vec<_> = text.chunks(1).collect();
    let (Piece::Bracket { negated, mut members }, rest) = bracket(&characters, true)? else {
        unreachable!()
    };
    for member in &mut members {
        if matches!(member, Member::Malformed) {
            return None;
        }
        if let Member::Range(low, high) = member {
            *high = (*high).max(low);
        }
    }
    let name = Name { characters: Vec::new(), hidden: false, nocase: false };
    (name.is_member(&[byte], &members)? != negated).then(|| &text[text.len() - rest.len()..])
}

fn member<'a, 't>(text: &'t Text<'a>, escapes: bool) -> Option<(Member<'a>, &'t Text<'a>)> {
    if let [b"[", b":", name @ ..] = text {
        let len = name.iter().take_while(|c| matches!(c, [b'a'..=b'y'])).count();
        if let (name, [b":", b"]", rest @ ..]) = name.split_at(len) {
            return Some((class(&name.concat()).map_or(Member::Malformed, Member::Class), rest));
        }
    }
    if let [b"[", b"=", only, b"=", b"]", rest @ ..] = text {
        return Some((Member::Character(only), rest));
    }
    let (low, rest) = element(text, escapes)?;
    let is_unclosed_element = low.is_none() && rest.len() + 2 == text.len();
    if !matches!(rest, [b"-", next, ..] if *next != b"]") || is_unclosed_element {
        return Some((low.map_or(Member::Malformed, Member::Character), rest));
    }
    let (high, rest) = element(&rest[1..], escapes)?;
    Some((low.zip(high).map_or(Member::Malformed, |(low, high)| Member::Range(low, high)), rest))
}

/// The inner `None` is for a bad `[.name.]`.
fn element<'a, 't>(text: &'t Text<'a>, escapes: bool) -> Option<(Option<&'a [u8]>, &'t Text<'a>)> {
    Some(match text {
        [b"[", b".", name @ ..] => match name.windows(2).position(|end| end == [b".", b"]"]) {
            Some(len) => ((len == 1).then_some(name[0]), &name[len + 2..]),
            None => (None, name),
        },
        [b"\\", rest @ ..] if escapes => (Some(*rest.first()?), &rest[1..]),
        _ => (Some(text[0]), &text[1..]),
    })
}

fn class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}

struct Name<'a> {
    characters: Vec<&'a [u8]>,
    /// Only a literal may match its first character.
    hidden: bool,
    nocase: bool,
}

impl Name<'_> {
    /// Every position that `pieces` can reach from `start`.
    fn ends(&self, pieces: &[Piece<'_>], start: usize) -> BTreeSet<usize> {
        pieces.iter().fold([start].into(), |starts, piece| {
            starts.iter().flat_map(|&at| self.step(piece, at)).collect()
        })
    }

    fn step(&self, piece: &Piece<'_>, at: usize) -> BTreeSet<usize> {
        let takes = |test: &dyn Fn(&[u8]) -> bool| {
            self.characters.get(at).filter(|next| test(next)).map(|_| at + 1).into_iter().collect()
        };
        let is_wild = matches!(
            piece,
            Piece::Any | Piece::Star | Piece::Bracket { .. } | Piece::Group(b'!', _)
        );
        match piece {
            _ if is_wild && self.hidden && at == 0 => [].into(),
            Piece::LoneBackslash => [].into(),
            Piece::Character(text) => takes(&|next| self.is_alike(next, text)),
            Piece::Any => takes(&|_| true),
            Piece::Star => (at..=self.characters.len()).collect(),
            Piece::Bracket { negated, members } => {
                takes(&|next| self.is_member(next, members) == Some(!negated))
            }
            Piece::Group(operator, options) => {
                let once = |from| options.iter().flat_map(move |option| self.ends(option, from));
                let mut ends: BTreeSet<usize> = once(at).collect();
                for from in at + 1..=self.characters.len() {
                    if b"*+".contains(operator) && ends.contains(&from) {
                        ends.extend(once(from));
                    }
                }
                ends.extend(b"*?".contains(operator).then_some(at));
                (at..=self.characters.len())
                    .filter(|end| ends.contains(end) != (*operator == b'!'))
                    .collect()
            }
        }
    }

    /// `None` if a malformed member comes before the answer.
    fn is_member(&self, character: &[u8], members: &[Member<'_>]) -> Option<bool> {
        for member in members {
            for case in self.cases(character) {
                match *member {
                    Member::Malformed => return None,
                    Member::Character(text) if self.is_alike(character, text) => return Some(true),
                    Member::Range(low, high) if (low..=high).contains(&&case[..]) => {
                        return Some(true);
                    }
                    Member::Class(test) if test(&case[0]) => return Some(true),
                    _ => {}
                }
            }
        }
        Some(false)
    }

    fn is_alike(&self, in_name: &[u8], in_pattern: &[u8]) -> bool {
        let (ours, theirs) = (self.cases(in_name), self.cases(in_pattern));
        ours.contains(&theirs[0]) || ours.get(1).is_some_and(|lower| theirs.get(1) == Some(lower))
    }

    /// The character, and if case is ignored, its lower and upper case.
    fn cases(&self, character: &[u8]) -> Vec<Bytes> {
        let Some(text) = std::str::from_utf8(character).ok().filter(|_| self.nocase) else {
            return vec![character.to_vec()];
        };
        let single = |changed: String, before: &str| {
            if changed.chars().count() == 1 { changed } else { before.into() }
        };
        let changed = [text.replace('İ', "i").to_lowercase(), text.to_uppercase()]
            .map(|changed| single(changed, text).into());
        [&[character.to_vec()], &changed[..]].concat()
    }
}
