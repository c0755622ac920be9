//! Runs the examples in the manual. docs/development.md has the conventions.

use crate::support::disk::Directory;
use crate::support::needs::{has, needs};
use crate::support::platform::{Way, libraries, root};
use crate::support::run;
use crate::support::server::{Call, Server};
use rglob::Flags;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Page {
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: PathBuf) -> Self {
        Self { text: fs::read_to_string(&path).unwrap(), path }
    }

    fn all() -> impl Iterator<Item = Self> {
        files_in(&root().join("docs"))
            .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
            .chain(["README.md", "CHANGELOG.md"].map(|name| root().join(name)))
            .map(Self::read)
    }

    /// Each has one tree at most.
    fn parts(self) -> Vec<Self> {
        let part = |(index, text)| Self {
            path: self.path.clone(),
            text: [if index > 0 { "```tree" } else { "" }, text].concat(),
        };
        self.text.split("```tree").enumerate().map(part).collect()
    }

    fn blocks(&self, language: &str) -> impl Iterator<Item = &str> {
        let fenced = self.text.split("```").skip(1).step_by(2);
        fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
    }

    fn tree(&self) -> Directory {
        let entries = self.blocks("tree").flat_map(str::lines).flat_map(|line| line.split("  "));
        Directory::of(entries.map(str::trim).filter(|entry| !entry.is_empty()))
    }

    fn has_heading(&self, anchor: &str) -> bool {
        let titles = self.text.lines().filter_map(|line| line.strip_prefix('#'));
        titles
            .map(|title| title.trim_start_matches(['#', ' ']).to_lowercase())
            .map(|title| title.replace(' ', "-").replace(['.', '`'], ""))
            .any(|title| title == anchor)
    }

    fn replay_session(&self) {
        let session: String = self.blocks("console").collect();
        let directory = self.tree();
        for name in ["build", "include", "examples"] {
            std::os::unix::fs::symlink(root().join(name), directory.path().join(name)).unwrap();
        }
        if let Some(program) = self.blocks("c").find(|code| is_program(code)) {
            assert!(session.contains("example.c"), "{:?} never builds its program", self.path);
            fs::write(directory.path().join("example.c"), program).unwrap();
        }
        let commands = session.lines().filter_map(|line| line.strip_prefix("$ "));
        let script: String = commands
            .map(|line| format!("cat <<'END'\n$ {line}\nEND\n{{ {line}\n}} 2>&1 || :\n"))
            .collect();
        let path = format!("{}/build:{}", root().display(), std::env::var("PATH").unwrap());
        let output = run(Command::new("sh")
            .args(["-c", &script])
            .current_dir(directory.path())
            .envs([("PATH", &*path), ("LC_ALL", "C")])
            .env_remove("MAKEFLAGS")
            .env_remove("MAKELEVEL"));
        assert_eq!(String::from_utf8_lossy(&output), session, "{:?}", self.path);
    }
}

fn files_in(directory: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path())
}

fn is_program(code: &str) -> bool {
    code.contains("int main(")
}

fn cells(row: &str) -> Vec<String> {
    row.trim_matches('|').split(" | ").map(|cell| cell.trim().replace("\\|", "|")).collect()
}

#[test]
fn tables_of_patterns_give_their_results() {
    let mut server = Server::start(Way::Preloaded);
    let mut checked = 0;
    for page in Page::all().flat_map(Page::parts) {
        let directory = page.tree();
        for table in page.text.split("\n\n").filter(|text| text.contains("| Pattern | Result |")) {
            let rows: Vec<_> = table.lines().map(cells).collect();
            for row in &rows[2..] {
                let cell = |head| rows[0].iter().position(|name| name == head).map(|at| &*row[at]);
                let names = cell("Flags").unwrap_or_default().split([',', ' ']);
                let locale = cell("Locale").unwrap_or("C");
                if !has(&format!("locale {locale}")) {
                    continue;
                }
                let answer = server.glob(&Call {
                    directory: directory.path(),
                    locale,
                    home: "src",
                    flags: names
                        .filter(|name| !["", "with"].contains(name))
                        .map(|name| Flags::from_name(name).unwrap())
                        .collect(),
                    pattern: cell("Pattern").unwrap().trim_matches('`').as_bytes(),
                });
                let quoted = |path: &Vec<u8>| format!("`{}`", String::from_utf8_lossy(path));
                let paths = answer.paths.iter().map(quoted).collect::<Vec<_>>().join(" ");
                let result = [&paths, "NOSPACE", "ABORTED", "NOMATCH"][answer.code as usize];
                assert_eq!(Some(result), cell("Result"), "{:?}: {row:?}", page.path);
                checked += 1;
            }
        }
    }
    assert!(checked > 50);
}

#[test]
fn sessions_print_what_they_show() {
    needs!("glibc", "locale C.UTF-8", "openat2", "git", "gnu-find", "gnu-tar", "python3");
    libraries();
    Page::all()
        .filter(|page| !page.path.ends_with("ports.md"))
        .flat_map(Page::parts)
        .for_each(|page| page.replay_session());
}

#[test]
#[ignore = "needs musl; `make test-musl` runs it"]
fn the_musl_session_prints_what_it_shows() {
    Page::read(root().join("docs/ports.md")).replay_session();
}

#[test]
fn excerpts_are_from_the_examples() {
    let sources: String = ["examples/c", "examples/c++", "examples/firmware"]
        .into_iter()
        .flat_map(|directory| files_in(&root().join(directory)))
        .filter(|path| path.is_file())
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    for page in Page::all() {
        for code in page.blocks("c").chain(page.blocks("cpp")).filter(|code| !is_program(code)) {
            assert!(sources.contains(code), "{:?}:\n{code}", page.path);
        }
    }
}

#[test]
fn links_lead_somewhere() {
    for page in Page::all() {
        for link in page.text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let found =
                target.exists() && (anchor.is_empty() || Page::read(target).has_heading(anchor));
            assert!(found, "{:?}: {link}", page.path);
        }
    }
}
