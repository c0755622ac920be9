//! Brace ranges, as in bash: `{1..10}`, `{01..10}`, `{10..1..3}`, `{a..e}`.

use crate::error::{Fatal, Limit, Result};
use crate::mem::{List, after, before, digit_count, parse, write_decimal};
use core::num::NonZeroU64;

#[derive(Clone, Copy)]
pub(super) struct Range {
    first: i64,
    last: i64,
    step: NonZeroU64,
    style: Style,
}

#[derive(Clone, Copy)]
enum Style {
    /// If backslashes escape, they hide the punctuation between `Z` and `a` from the matcher.
    Letters { escapes: bool },
    /// Padded with zeros to `width` bytes, the sign included.
    Numbers { width: usize },
}

impl Range {
    /// Parses the text after a `{`. If that is a range, returns it and its length with the `}`.
    pub fn parse(text: &[u8], escapes: bool) -> Result<Option<(Self, usize)>> {
        let may_occur = |byte: &&u8| byte.is_ascii_alphanumeric() || b".+-".contains(byte);
        let body = before(text, text.iter().take_while(may_occur).count());
        if text.get(body.len()) != Some(&b'}') {
            return Ok(None);
        }
        let Some((first, last_and_step)) = split_at_dots(body) else { return Ok(None) };
        let (last, step) = split_at_dots(last_and_step).unwrap_or((last_and_step, b"1"));
        if !is_number(step) {
            return Ok(None);
        }
        let (first, last, style) = match (first, last) {
            (&[first], &[last]) if first.is_ascii_alphabetic() && last.is_ascii_alphabetic() => {
                (first.into(), last.into(), Style::Letters { escapes })
            }
            _ if is_number(first) && is_number(last) => {
                let padded = is_padded(first) || is_padded(last);
                let width = if padded { first.len().max(last.len()) } else { 0 };
                (value(first)?, value(last)?, Style::Numbers { width })
            }
            _ => return Ok(None),
        };
        let step = NonZeroU64::new(value(step)?.unsigned_abs()).unwrap_or(NonZeroU64::MIN);
        Ok(Some((Self { first, last, step, style }, body.len() + 1)))
    }

    /// How many values the range has, or `usize::MAX` if that is fewer.
    pub fn count(self) -> usize {
        let steps = self.first.abs_diff(self.last) / self.step;
        usize::try_from(steps).unwrap_or(usize::MAX).saturating_add(1)
    }

    /// The length of the longest value.
    pub fn max_width(self) -> usize {
        match self.style {
            Style::Numbers { width } => {
                width.max(written_len(self.first)).max(written_len(self.last))
            }
            Style::Letters { .. } => 1,
        }
    }

    /// Appends the value with the given index, which is below [`Self::count`].
    pub fn write<const N: usize>(self, index: usize, text: &mut List<u8, N>) -> Result<()> {
        let distance = index as u64 * self.step.get();
        let offset = if self.first <= self.last { distance } else { distance.wrapping_neg() };
        let value = self.first.wrapping_add_unsigned(offset);
        match self.style {
            Style::Letters { escapes: true } if !(value as u8).is_ascii_alphabetic() => {
                text.extend(&[b'\\', value as u8])
            }
            Style::Letters { .. } => text.push(value as u8),
            Style::Numbers { width } => {
                let sign: &[u8] = if value < 0 { b"-" } else { b"" };
                text.extend(sign)?;
                write_decimal(value.unsigned_abs(), width.saturating_sub(sign.len()), text)
            }
        }
    }
}

fn split_at_dots(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = text.iter().zip(after(text, 1)).position(|pair| pair == (&b'.', &b'.'))?;
    Some((before(text, at), after(text, at + 2)))
}

fn is_number(text: &[u8]) -> bool {
    let ([b'+' | b'-', digits @ ..] | digits) = text;
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

fn is_padded(number: &[u8]) -> bool {
    matches!(number, [b'0', _, ..] | [b'-', b'0', _, ..])
}

/// A number too large to parse would make too many alternatives.
fn value(number: &[u8]) -> Result<i64> {
    parse(number).ok_or(Fatal::Exceeded(Limit::Alternatives))
}

fn written_len(value: i64) -> usize {
    digit_count(value.unsigned_abs()) + usize::from(value < 0)
}
