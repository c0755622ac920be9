//! The literal text that every match of a component has. It lets most names be turned away, or
//! never be tested at all, without the matcher.

use crate::config::{Budget, MatchFlags};
use crate::error::Result;
use crate::mem::{Span, after, before};
use crate::syntax::groups::Groups;
use crate::syntax::token::{Token, Tokens};
use crate::text::{Charset, Ctype, Encoding};

/// For `lib*_test*.[ch]` the head is `lib`, there is no tail, and the longest run is `_test`. The
/// stem is `.`, and the list is `ch`. Each span is of the component's text, and may be empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// The literal text at the start, and at the end.
    pub head: Span,
    pub tail: Span,
    /// The longest literal text anywhere.
    pub longest: Span,
    /// The members of a final bracket that just lists ASCII characters, and the text before it.
    pub list: Span,
    pub stem: Span,
    /// The component is only its head, one star and its tail.
    pub is_one_star: bool,
}

impl Outline {
    pub fn of(text: &[u8], flags: MatchFlags, ctype: &dyn Ctype, budget: &Budget) -> Result<Self> {
        let charset = Charset::for_texts(ctype, text, b"");
        let is_ascii = text.is_ascii();
        // An invalid name is matched by bytes, and then such a text may have other tokens.
        if !is_ascii && ctype.encoding() == Encoding::Legacy {
            return Ok(Self::default());
        }
        let groups = Groups::find(text, flags, &charset, budget)?;
        let mut groups = &groups.outermost[..];
        let mut tokens = Tokens::new(text, flags, &charset);
        let mut outline = Self::default();
        // The literal characters in a row, with no backslash among them, that have just been read.
        let mut run = Span::EMPTY;
        while let Some((token, symbol)) = tokens.next() {
            let Span { start, end } = symbol.character;
            if let Some(group) = groups.first().filter(|group| group.start == start) {
                tokens.reader.at = group.end as usize;
                groups = after(groups, 1);
                run = Span::EMPTY;
            } else if token == Token::Literal {
                run = Span {
                    start: if run.is_empty() || run.end < start { start } else { run.start },
                    end,
                };
                if symbol.start() == 0
                    || run.start == outline.head.start && !outline.head.is_empty()
                {
                    outline.head = run;
                }
                if is_ascii && run.len() > outline.longest.len() {
                    outline.longest = run;
                }
            } else {
                let members = Span { start: start + 1, end: end - 1 };
                if token == Token::Bracket
                    && end as usize == text.len()
                    && is_list(members.of(text))
                {
                    outline.list = members;
                    outline.stem = run;
                }
                run = Span::EMPTY;
            }
        }
        outline.tail = run;
        let middle = after(before(text, text.len() - run.len()), outline.head.end as usize);
        outline.is_one_star = middle == b"*";
        Ok(outline)
    }
}

/// Whether a bracket with these members matches only bytes that are among them.
fn is_list(members: &[u8]) -> bool {
    !matches!(members, [b'!' | b'^', ..])
        && members.iter().all(|byte| byte.is_ascii() && !matches!(byte, b'-' | b'['))
}
