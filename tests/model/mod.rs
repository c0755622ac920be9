//! A naive glob, written straight from the manual, for the property tests and the fuzzers to
//! compare the engine with. It recurses and copies freely, and shares no code with the engine.

pub mod braces;
pub mod checks;
pub mod ignore;
pub mod matcher;
pub mod memory;
pub mod walk;
pub mod words;

use rglob::Flags;

pub type Bytes = Vec<u8>;

/// What the model asks of a locale.
pub trait Locale {
    /// The length of the valid character that begins `text`, which is not empty.
    fn width(&self, text: &[u8]) -> Option<usize>;

    fn matches(&self, component: &[u8], name: &[u8], flags: Flags, dots: bool) -> bool;
}

/// An invalid byte counts as a character.
pub fn characters<'a>(mut text: &'a [u8], locale: &dyn Locale) -> Vec<&'a [u8]> {
    let mut list = Vec::new();
    while !text.is_empty() {
        let (first, rest) = text.split_at(locale.width(text).unwrap_or(1));
        list.push(first);
        text = rest;
    }
    list
}

pub fn is_valid(text: &[u8], locale: &dyn Locale) -> bool {
    characters(text, locale).iter().all(|character| locale.width(character).is_some())
}

pub fn show(text: &[u8]) -> String {
    text.escape_ascii().to_string()
}

pub fn show_all<'a>(texts: impl IntoIterator<Item = &'a Bytes>) -> Vec<String> {
    texts.into_iter().map(|text| show(text)).collect()
}
