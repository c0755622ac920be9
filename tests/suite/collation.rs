//! Orders, classes and ranges must be the libc's in every installed locale.

use crate::model::Bytes;
use crate::oracles::libc_fnmatch::{ours, theirs};
use crate::oracles::libc_locale::LibcLocale;
use crate::support::needs::needs;
use crate::support::random::Random;
use crate::support::run;
use rglob::{Errno, FileSystem, FileType, Flags, Glob, Metadata};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::process::Command;

/// Plain names, then ones made of contractions, punctuation, case and other scripts.
const ALPHABETS: [&str; 3] = [
    "a b c d e f g h i j k l m n o p q r s t u v w x y z 0 1 7 - . _",
    "a A c h H C s z d ll L n y g j t aa ' - . _ ~ 1 10 , + @ dzs ng w v i I",
    "a e z A - . é É ß ä ø ก เ ч 中",
];

struct Names<'a>(&'a BTreeSet<Bytes>);

impl FileSystem for Names<'_> {
    fn read_dir(
        &mut self,
        _: &[u8],
        visit: &mut dyn FnMut(&[u8], FileType) -> ControlFlow<()>,
    ) -> Result<(), Errno> {
        let _ = self.0.iter().try_for_each(|name| visit(name, FileType::File));
        Ok(())
    }

    fn metadata(&mut self, _: &[u8], _: bool) -> Result<Metadata, Errno> {
        Err(Errno::ENOENT)
    }
}

#[test]
#[ignore = "needs the system's locales in place of LOCPATH; `make test` runs it"]
fn every_locale_gets_its_own_order() {
    needs!("glibc", "all-locales");
    let lists = ALPHABETS.map(|letters| {
        let mut random = Random::new(letters.as_bytes(), b"");
        let mut name = || {
            (0..random.rng.u32(1..7))
                .flat_map(|_| random.rng.choice(&random.letters).unwrap().clone())
                .collect()
        };
        BTreeSet::<Bytes>::from_iter((0..1500).map(|_| name()))
    });
    for name in locales().lines() {
        let locale = LibcLocale::enter(name, b"");
        for names in &lists {
            let entries = Glob::new("*").flags(Flags::PERIOD).walk_in(Names(names)).unwrap();
            let found = Vec::from_iter(entries.map(|entry| entry.unwrap().as_bytes().to_vec()));
            assert_eq!(found.len(), names.len());
            // Where `strcoll` is no order, as for some names in th_TH, neighbours are all that can be asked.
            let wrong = found.windows(2).find(|pair| locale.compare(&pair[0], &pair[1]).is_gt());
            assert!(wrong.is_none(), "in {name}: {:?}", wrong.map(crate::model::show_all));
        }
    }
}

fn locales() -> String {
    String::from_utf8(run(Command::new("locale").arg("-a"))).unwrap()
}

const CLASSES: &str = "[[:alnum:]] [[:alpha:]] [[:blank:]] [[:cntrl:]] [[:digit:]] [[:graph:]] \
    [[:lower:]] [[:print:]] [[:punct:]] [[:space:]] [[:upper:]] [[:xdigit:]]";
const RANGES: &str = "[a-z] [A-Z] [0-9] [!a-f] [r-u] [#-~] [[=e=]] [[=c=]] [c-[.ch.]]";

#[test]
#[ignore = "needs the system's locales in place of LOCPATH; `make test` runs it"]
fn every_locale_gets_its_own_brackets() {
    needs!("glibc", "all-locales");
    let letters =
        ('\u{a1}'..'\u{180}').chain("αЖжאกạ中".chars()).map(|c| c.to_string().into_bytes());
    let (letters, mut compared) = (Vec::from_iter(letters), 0);
    for name in locales().lines() {
        let _locale = LibcLocale::enter(name, b"");
        // SAFETY: the answer is a C string, which lasts as long as the locale.
        let encoding = unsafe { std::ffi::CStr::from_ptr(libc::nl_langinfo(libc::CODESET)) };
        let is_utf8 = encoding == c"UTF-8";
        let bytes = (1..=if is_utf8 { 127 } else { 255 }).map(|byte| vec![byte]);
        let names = bytes.chain(letters.iter().filter(|_| is_utf8).cloned());
        for character in names {
            for bracket in CLASSES.split(' ').chain(RANGES.split(' ')).map(str::as_bytes) {
                let expected = theirs(bracket, &character, 0);
                let shown = (bracket.escape_ascii(), character.escape_ascii());
                assert_eq!(
                    ours(bracket, &character, 0),
                    expected,
                    "{} on {} in {name}",
                    shown.0,
                    shown.1
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 500_000);
}
