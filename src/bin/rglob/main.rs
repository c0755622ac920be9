//! The `rglob` command.

mod args;
mod excludes;
mod filter;
mod git;
mod hints;
mod output;
mod terminal;

use args::{Args, Generate};
use clap::{CommandFactory, Parser};
use clap_complete::Shell;
use excludes::Excludes;
use hints::Suspects;
use output::Output;
use rglob::Glob;
use std::io;
use std::process::ExitCode;

fn main() -> ExitCode {
    // SAFETY: this is the only thread, and only `output` writes to standard output.
    let mut output = unsafe {
        terminal::adopt_locale();
        Output::take()
    };
    let result = match Args::try_parse() {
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
    let excludes = (!args.exclude.is_empty())
        .then(|| Excludes::new(&args.exclude, args.start(), args.flags()));
    let (excludes, mut suspects) = (excludes.transpose()?, Suspects::new(args));
    hints::check_starts(args, excludes.as_ref(), output)?;
    let job = if args.filter { filter::run } else { search };
    job(args, excludes.as_ref(), &mut suspects, output)?;
    output.flush()?;
    suspects.report(output);
    Ok(())
}

fn search(
    args: &Args,
    excludes: Option<&Excludes>,
    suspects: &mut Suspects<'_>,
    output: &mut Output,
) -> io::Result<()> {
    let mut glob =
        excludes.iter().flat_map(|excludes| &excludes.respelled).fold(args.glob(), Glob::exclude);
    if args.git {
        glob = git::configure(glob, args.start())
            .map_err(|error| io::Error::other(format!("git's configuration: {error}")))?;
    }
    let anchored = excludes.filter(|excludes| !excludes.respelled.is_empty());
    let is_excluded = |path: &[u8], is_directory| {
        anchored.map_or(Ok(false), |excludes| excludes.cover_by_place(path, is_directory))
    };
    for entry in glob.walk()? {
        match entry {
            Ok(entry) => {
                let path = entry.as_bytes();
                suspects.saw(path);
                if !is_excluded(path, entry.is_dir())? {
                    output.path(path)?;
                }
            }
            Err(error)
                if error.path_bytes().map_or(Ok(false), |path| is_excluded(path, true))? => {}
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
