//! The C headers. Each is its template in `src/capi`, with every line `@cbindgen FILE` replaced by
//! the declarations of that source file.

use std::path::{Path, PathBuf};
use std::{env, fs};

const VERSION: &str = env!("CARGO_PKG_VERSION");

fn version_number() -> u32 {
    VERSION
        .split('.')
        .fold(0, |number, part| 100 * number + part.parse::<u32>().expect("it is numeric"))
}

pub fn generate() {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-env-changed=RGLOB_HEADER_DIR");
    let directory =
        env::var_os("RGLOB_HEADER_DIR").or(env::var_os("OUT_DIR")).expect("cargo sets OUT_DIR");
    for name in ["fnmatch.h", "glob.h", "rglob.h"] {
        let template =
            fs::read_to_string(format!("src/capi/{name}.in")).expect("the template is readable");
        let expand = |line: &str| match line.strip_prefix("@cbindgen ") {
            Some(source) => declarations(Path::new(source)),
            None => format!("{line}\n"),
        };
        let header: String = template.lines().map(expand).collect();
        let header = header
            .replace("@VERSION@", VERSION)
            .replace("@VERSION_NUMBER@", &version_number().to_string());
        fs::write(PathBuf::from(&directory).join(name), header).expect("the header is writable");
    }
}

#[expect(clippy::field_reassign_with_default, reason = "the struct has private fields")]
fn declarations(source: &Path) -> String {
    let mut config = cbindgen::Config::default();
    config.language = cbindgen::Language::C;
    config.no_includes = true;
    config.usize_is_size_t = true;
    config.line_length = 100;
    config.tab_width = 4;
    config.documentation_style = cbindgen::DocumentationStyle::Doxy;
    config.export.exclude =
        ["RGLOB_DIRENT", "RGLOB_STAT", "__fstatat64_time64", "__fstatat_time64"]
            .map(String::from)
            .into();
    config.export.include = vec!["glob_t".into()];
    config.defines.insert("backend = bare".into(), "RGLOB_BARE_METAL".into());
    // glibc's `glob_t` has no tag.
    config.style =
        if source.ends_with("types.rs") { cbindgen::Style::Type } else { cbindgen::Style::Both };
    let mut text = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(source)
        .generate()
        .expect("the source parses")
        .write(&mut text);
    String::from_utf8(text)
        .expect("the source is UTF-8")
        // Rust cannot name a field `type`.
        .replace("type_", "type")
        // cbindgen leaves the semicolon of a conditional field outside the condition.
        .replace("\n#endif\n    ;", ";\n#endif")
}
