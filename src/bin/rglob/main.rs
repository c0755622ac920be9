//! The `rglob` command.

// Rust's own `main` would replace a closed standard output with /dev/null, and hide the loss.
#![no_main]

mod args;
mod filter;
mod git;
mod hints;
mod output;

use args::{Args, Generate};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use hints::Suspects;
use output::Output;
use std::ffi::{CStr, OsStr, c_char, c_int};
use std::io;
use std::os::unix::ffi::OsStrExt;

#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: the libc passes `count` strings. This is the only thread, and only `output` writes to
    // standard output.
    let (args, mut output) = unsafe {
        libc::setlocale(libc::LC_ALL, c"".as_ptr());
        let arguments = std::slice::from_raw_parts(arguments, count as usize).iter();
        let arguments = arguments.map(|&text| OsStr::from_bytes(CStr::from_ptr(text).to_bytes()));
        (Args::try_parse_from(arguments), Output::take())
    };
    let result = match args {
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
    let job = if args.filter { filter::run } else { search };
    job(args, &mut suspects, output)?;
    output.flush()?;
    suspects.report();
    Ok(())
}

fn search(args: &Args, suspects: &mut Suspects, output: &mut Output) -> io::Result<()> {
    let glob = if args.gitignore { git::configure(args.glob()) } else { args.glob() };
    for entry in glob.walk().map_err(hints::explain)? {
        match entry {
            Ok(entry) => {
                suspects.saw(entry.as_bytes());
                output.path(entry.as_bytes())?;
            }
            Err(error) => output.error(&error),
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
