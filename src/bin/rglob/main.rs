//! The `rglob` command.

// Rust's own `main` would replace a closed standard output with /dev/null, and hide the loss.
#![no_main]

mod args;
mod filter;
mod git;
mod hints;
mod mistakes;
mod output;
mod suspects;
mod unicode;

use args::{Args, Generate};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use git::Git;
use output::Output;
use rglob::Glob;
use std::ffi::{CStr, OsStr, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;
use suspects::Suspects;

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: no other thread exists yet.
    unsafe { libc::setlocale(libc::LC_ALL, c"".as_ptr()) };
    // SAFETY: nothing else in the program writes to standard output.
    let mut output = unsafe { Output::take() };
    // SAFETY: the libc passes `count` pointers.
    let arguments = unsafe { std::slice::from_raw_parts(arguments, count as usize) };
    // SAFETY: each of those pointers is to a C string.
    let arguments = arguments.iter().map(|&argument| unsafe { CStr::from_ptr(argument) });
    let result = match Args::try_parse_from(
        arguments.map(|argument| OsStr::from_bytes(argument.to_bytes())),
    ) {
        Ok(args) => run(&args, &mut output),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        Err(help) => output.text(help.render().to_string().as_bytes()),
    };
    output.finish(result)
}

fn run(args: &Args, output: &mut Output) -> io::Result<()> {
    if let Some(what) = args.generate {
        return output.text(&generate(what)?);
    }
    output.terminator = if args.null { 0 } else { b'\n' };
    let mut suspects = Suspects::new(args);
    hints::check_starts(args);
    if args.filter {
        filter::run(args, &mut suspects, output)?;
    } else if args.gitignore {
        let git = Git::new(args.start());
        let searched = search(git.configure(args.glob()), &mut suspects, output);
        output.has_failed |= git.has_failed();
        searched?;
    } else {
        search(args.glob(), &mut suspects, output)?;
    }
    output.flush()?;
    suspects.report();
    Ok(())
}

fn search(glob: Glob, suspects: &mut Suspects, output: &mut Output) -> io::Result<()> {
    for entry in suspects.watch(glob).walk().map_err(hints::explain)? {
        match entry {
            Ok(entry) => {
                suspects.saw_match(entry.as_bytes());
                output.path(entry.as_bytes())?;
            }
            Err(error) => output.fail(&error),
        }
    }
    Ok(())
}

fn generate(what: Generate) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut complete =
        |shell| clap_complete::generate(shell, &mut Args::command(), "rglob", &mut text);
    match what {
        Generate::Bash => complete(Shell::Bash),
        Generate::Fish => complete(Shell::Fish),
        Generate::Zsh => complete(Shell::Zsh),
        Generate::Man => clap_mangen::Man::new(Args::command()).render(&mut text)?,
    }
    Ok(text)
}
