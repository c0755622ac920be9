pub mod disk;
pub mod needs;
pub mod platform;
pub mod random;
pub mod server;
pub mod shell;

use std::process::Command;

/// Runs a command that has to succeed, and returns its standard output.
pub fn run(command: &mut Command) -> Vec<u8> {
    let words: Vec<_> = [command.get_program()]
        .into_iter()
        .chain(command.get_args())
        .map(|word| word.to_string_lossy())
        .collect();
    let line = words.join(" ");
    let output = command.output().unwrap_or_else(|error| panic!("{line}: {error}"));
    let (out, errors) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{line}: {}\n{out}{errors}", output.status);
    output.stdout
}
