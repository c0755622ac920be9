//! Seeded trees and patterns. `TEST_SEED` picks other ones, and `TEST_SCALE` multiplies their number.

use crate::model::Bytes;
use crate::model::memory::{Kind, Memory};
use rglob::Flags;

fn setting(name: &str) -> u64 {
    std::env::var(name).map_or(1, |value| value.parse().unwrap())
}

pub fn seed() -> u64 {
    setting("TEST_SEED")
}

pub fn rounds(usual: u64) -> u64 {
    usual * setting("TEST_SCALE")
}

/// The words of `text`, which are separated by spaces.
pub fn words(text: &[u8]) -> Vec<Bytes> {
    text.split(|&byte| byte == b' ').map(Into::into).collect()
}

pub struct Random {
    pub rng: fastrand::Rng,
    /// What names are made of. Few, so that patterns often match.
    pub letters: Vec<Bytes>,
    /// What else components are made of.
    pub syntax: Vec<Bytes>,
    pub links: bool,
    /// The modes of the occasional restricted directory.
    pub modes: &'static [u32],
}

impl Random {
    pub fn new(letters: &[u8], syntax: &[u8]) -> Self {
        let rng = fastrand::Rng::with_seed(seed());
        Self { rng, letters: words(letters), syntax: words(syntax), links: true, modes: &[0o755] }
    }

    pub fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }

    /// Each of `choices` with one chance in three.
    pub fn flags(&mut self, choices: Flags) -> Flags {
        choices.iter().filter(|_| self.one_in(3)).collect()
    }

    fn letter(&mut self) -> Bytes {
        // The first few come most often.
        let bound = self.rng.usize(1..=self.letters.len());
        self.letters[self.rng.usize(..bound)].clone()
    }

    pub fn name(&mut self) -> Bytes {
        let longest = self.rng.u32(1..=3);
        (0..self.rng.u32(1..=longest)).flat_map(|_| self.letter()).collect()
    }

    pub fn tree(&mut self) -> Memory {
        let (mut tree, mut directories) = (Memory::default(), vec![Bytes::new()]);
        for _ in 0..self.rng.u32(10..80) {
            let parent = self.rng.usize(..directories.len());
            let path = [directories[self.rng.usize(..=parent)].clone(), self.name()].concat();
            let kind = match self.rng.u32(..10) {
                0 if self.links => {
                    Kind::Link(if self.one_in(4) { b"..".into() } else { self.name() })
                }
                1 => Kind::Directory(*self.rng.choice(self.modes).unwrap()),
                2..5 => Kind::Directory(0o755),
                _ => Kind::File(Bytes::new()),
            };
            if matches!(kind, Kind::Directory(_)) {
                directories.push([&path[..], b"/"].concat());
            }
            tree.add(&path, kind);
        }
        tree
    }

    pub fn component(&mut self, pieces: u32) -> Bytes {
        let mut text = Bytes::new();
        for _ in 0..self.rng.u32(1..=pieces) {
            text.extend(match self.rng.u32(..6) {
                0 | 1 => self.letter(),
                2 | 3 => b"*".into(),
                _ => self.rng.choice(&self.syntax).unwrap().clone(),
            });
        }
        text
    }

    /// A relative pattern, some of whose components are from `whole`.
    pub fn pattern(&mut self, whole: &[&str]) -> Bytes {
        let parts: Vec<Bytes> = (0..self.rng.u32(1..=3))
            .map(|_| match self.rng.u32(..6) {
                0 => self.name(),
                1 | 2 => self.rng.choice(whole).unwrap().as_bytes().into(),
                _ => self.component(3),
            })
            .collect();
        parts.join(&b'/')
    }
}
