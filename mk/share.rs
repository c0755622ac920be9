//! share PREFIX OBJECT DEFINING IMPORTING
//!
//! Prepares an ELF object for being cut into members of an archive that call each other. The shared
//! functions are the global symbols that begin with PREFIX, each in a section of its own.
//!
//! rustc refers to a private function by its section, and such a reference cannot leave its object.
//! binutils cannot change that, so this program makes each of them name the function. It writes two
//! copies of the object. In DEFINING the shared functions are hidden, and in IMPORTING they are also
//! undefined.

#![allow(clippy::disallowed_methods, reason = "only the library has to outlive a lack of memory")]

use std::collections::HashMap;
use std::{env, fs, io};

const SHT_SYMTAB: usize = 2;
const SHT_RELA: usize = 4;
const SHT_REL: usize = 9;
const SHF_ALLOC: usize = 2;
const STT_SECTION: usize = 3;
const STV_HIDDEN: usize = 2;

/// The offset and the size of a field in a 32-bit file, and then in a 64-bit one.
type Field = [(usize, usize); 2];

const E_SHOFF: Field = [(32, 4), (40, 8)];
const E_SHENTSIZE: Field = [(46, 2), (58, 2)];
const E_SHNUM: Field = [(48, 2), (60, 2)];
const SH_TYPE: Field = [(4, 4), (4, 4)];
const SH_FLAGS: Field = [(8, 4), (8, 8)];
const SH_OFFSET: Field = [(16, 4), (24, 8)];
const SH_SIZE: Field = [(20, 4), (32, 8)];
const SH_LINK: Field = [(24, 4), (40, 4)];
const SH_INFO: Field = [(28, 4), (44, 4)];
const SH_ENTSIZE: Field = [(36, 4), (56, 8)];
const ST_NAME: Field = [(0, 4), (0, 4)];
const ST_VALUE: Field = [(4, 4), (8, 8)];
const ST_SIZE: Field = [(8, 4), (16, 8)];
const ST_INFO: Field = [(12, 1), (4, 1)];
const ST_OTHER: Field = [(13, 1), (5, 1)];
const ST_SHNDX: Field = [(14, 2), (6, 2)];
/// The part of `r_info` that is the index of a symbol, in a little-endian file and in a big-endian one.
const R_SYM: [Field; 2] = [[(5, 3), (12, 4)], [(4, 3), (8, 4)]];

/// A record is given by its offset in the file. The file's header is at zero.
struct Elf(Vec<u8>);

impl Elf {
    fn is_big_endian(&self) -> bool {
        self.0[5] == 2
    }

    /// The offsets of a field's bytes, from the least significant on.
    fn offsets(&self, record: usize, field: Field) -> Vec<usize> {
        let (offset, size) = field[usize::from(self.0[4] == 2)];
        let offsets = record + offset..record + offset + size;
        if self.is_big_endian() { offsets.rev().collect() } else { offsets.collect() }
    }

    fn get(&self, record: usize, field: Field) -> usize {
        self.offsets(record, field)
            .iter()
            .rfold(0, |value, &at| value << 8 | usize::from(self.0[at]))
    }

    fn set(&mut self, record: usize, field: Field, mut value: usize) {
        for at in self.offsets(record, field) {
            self.0[at] = value as u8;
            value >>= 8;
        }
    }

    fn sections(&self) -> Vec<usize> {
        let header = |index| self.get(0, E_SHOFF) + index * self.get(0, E_SHENTSIZE);
        (0..self.get(0, E_SHNUM)).map(header).collect()
    }

    /// The symbols or the relocations of a section.
    fn records(&self, section: usize) -> Vec<usize> {
        let start = self.get(section, SH_OFFSET);
        (start..start + self.get(section, SH_SIZE)).step_by(self.get(section, SH_ENTSIZE)).collect()
    }

    /// The relocations of code and data. Those of debug information stay as they are.
    fn relocations(&self) -> Vec<usize> {
        let sections = self.sections();
        let is_wanted = |&&section: &&usize| {
            matches!(self.get(section, SH_TYPE), SHT_REL | SHT_RELA)
                && self.get(sections[self.get(section, SH_INFO)], SH_FLAGS) & SHF_ALLOC != 0
        };
        sections.iter().filter(is_wanted).flat_map(|&section| self.records(section)).collect()
    }
}

fn main() -> io::Result<()> {
    let arguments: Vec<_> = env::args_os().collect();
    let [_, prefix, object, defining, importing] = &arguments[..] else {
        return Err(io::Error::other("usage: share PREFIX OBJECT DEFINING IMPORTING"));
    };
    let mut elf = Elf(fs::read(object)?);
    let sections = elf.sections();
    let table = sections.iter().find(|&&section| elf.get(section, SH_TYPE) == SHT_SYMTAB);
    let &table = table.ok_or(io::Error::other("the object has no symbols"))?;
    let names = elf.get(sections[elf.get(table, SH_LINK)], SH_OFFSET);
    let symbols = elf.records(table);

    // The index of each shared function, by that of its section.
    let mut by_section = HashMap::new();
    let mut shared = Vec::new();
    for (index, &symbol) in symbols.iter().enumerate() {
        if elf.0[names + elf.get(symbol, ST_NAME)..].starts_with(prefix.as_encoded_bytes()) {
            // The lowest bit marks Thumb code.
            assert!(elf.get(symbol, ST_VALUE) <= 1, "a function has no section of its own");
            by_section.insert(elf.get(symbol, ST_SHNDX), index);
            shared.push(symbol);
            elf.set(symbol, ST_OTHER, elf.get(symbol, ST_OTHER) | STV_HIDDEN);
        }
    }
    fs::write(defining, &elf.0)?;

    let r_sym = R_SYM[usize::from(elf.is_big_endian())];
    for relocation in elf.relocations() {
        let target = symbols[elf.get(relocation, r_sym)];
        let is_section = elf.get(target, ST_INFO) & 0xf == STT_SECTION;
        if let Some(&function) = by_section.get(&elf.get(target, ST_SHNDX)).filter(|_| is_section) {
            elf.set(relocation, r_sym, function);
        }
    }
    for symbol in shared {
        for field in [ST_SHNDX, ST_VALUE, ST_SIZE] {
            elf.set(symbol, field, 0);
        }
    }
    fs::write(importing, &elf.0)
}
