//! The current directory belongs to the whole process, so this test is a program of its own.

use rglob::{Flags, Glob, Repository};
use std::{env, fs};

fn ignore_what_the_root_is_named(root: &[u8]) -> Repository {
    let name = root.rsplit(|&byte| byte == b'/').next().unwrap();
    Repository { rules: name.into(), ..Repository::default() }
}

#[test]
fn a_search_belongs_to_the_directory_where_it_began() {
    let top = tempfile::tempdir().unwrap();
    for name in ["old", "new"] {
        let root = top.path().join(name);
        for directory in [".git/objects", ".git/refs", "old", "new", &format!("in_{name}")] {
            fs::create_dir_all(root.join(directory)).unwrap();
        }
        fs::write(root.join(".git/HEAD"), "ref: refs/heads/main\n").unwrap();
    }
    let glob = Glob::new("*").with_flags(Flags::GITIGNORE).ask_git(ignore_what_the_root_is_named);
    for glob in [glob.clone(), glob.base_dir(".")] {
        env::set_current_dir(top.path().join("old")).unwrap();
        let entries = glob.walk().unwrap();
        env::set_current_dir("../new").unwrap();
        let paths = Vec::from_iter(entries.map(|entry| entry.unwrap().into_path()));
        assert_eq!(paths, ["in_old", "new"].map(std::path::Path::new));
    }
}
