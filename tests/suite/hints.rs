//! What the command says of a likely mistake.

use crate::support::needs::needs;
use crate::support::shell::{check_typed, typed};

#[test]
fn a_likely_mistake_gets_one_line() {
    needs!("bash");
    check_typed(&[
        ("rglob -d 1 $PWD/'src/*'", "1 1"),
        ("rglob -E src 'src/*.c'", "1 1"),
        ("rglob 'src/*.c' '!src/a.c'", "src/a.c 0 1"),
        ("rglob 'src/*.{c,h'", "1 1"),
        ("rglob -E '*.{c' 'src/*.c'", "src/a.c 0 1"),
        ("rglob -E '*.{h, c}' 'src/*.c'", "src/a.c 0 1"),
        ("rglob -E '*.{c}' -E '{{name}}' 'src/*.c'", "src/a.c 0 1"),
        ("rglob 'src/*.{c}'", "1 1"),
        ("touch src/a.h; rglob 'src/*.{c, h}'", "src/a.c 0 1"),
        ("touch 'a. h' 'a{c}'; rglob '*.{c, h}' '*{c}' '{1..2}' 'a, b'", "a. h a{c} 0 0"),
        ("touch '[a' '!b'; rglob '[a' '!b' '!(*)'", "!b [a 0 0"),
        ("rglob -H -H --sort alpha --sort bytes -d 0 -d 2 'src/*.c'", "src/a.c 0 0"),
    ]);
}

/// What the command suggests, given these arguments. It has to say just one line.
fn suggestion(arguments: &str) -> String {
    let said = typed(&format!("rglob {arguments} 2>&1 >/dev/null | sed 's/.*; try .//; s/.$//'"));
    said.strip_suffix(" 0 0").unwrap().into()
}

#[test]
fn a_hint_has_the_spelling_that_was_meant() {
    needs!("bash");
    for (mistaken, meant) in [
        ("'**.c'", "**/*.c"),
        ("'src/**.{c,h}'", "src/**/*.{c,h}"),
        ("'{**.c,**.h}'", "{**/*.c,**/*.h}"),
        ("'lib**'", "lib/**"),
        ("'**gen**'", "**/*gen*"),
        ("'a**b/**/c'", "a*b/**/c"),
        ("' src/*.c'", "src/*.c"),
        (r"$'**/*.c\r'", "**/*.c"),
        (r#"'"**/*.c"'"#, "**/*.c"),
        (r#""'src'""#, "src"),
        ("'src/*.(c|h)'", "src/*.{c,h}"),
        ("'(src|lib)/@(a|b).(c|h)'", "{src,lib}/@(a|b).{c,h}"),
        ("'*.c,*.h'", "{*.c,*.h}"),
        ("'**/*.c, **/*.{h,S}'", "{**/*.c,**/*.{h,S}}"),
        ("src,lib", "{src,lib}"),
        (r"'src\*.c'", "src/*.c"),
        (r"'.\src\**\a.c'", "./src/**/a.c"),
        ("'src/[z-b].c'", "src/[b-z].c"),
        ("'src/*.{h, c}'", "src/*.{h,c}"),
        ("'src/*.{c}'", "src/*.c"),
    ] {
        assert_eq!(suggestion(mistaken), meant, "{mistaken}");
        assert_eq!(suggestion(&format!("-E {mistaken} 'src/*.c'")), meant, "-E {mistaken}");
        assert_eq!(suggestion(&format!("--filter {mistaken} <<<src/a.c")), meant, "{mistaken}");
    }
    assert_eq!(suggestion("'!src'"), "--exclude=src");
    assert_eq!(suggestion(r"$' \e[2J]'"), r"\x1b[2J]");
}

#[test]
fn a_match_shows_that_a_pattern_was_meant() {
    needs!("bash");
    for (name, pattern) in [
        ("'a '", "'* '"),
        (r"$'Icon\r'", r"$'Icon\r'"),
        (r#"'"a"'"#, r#"'"*"'"#),
        ("'a.(c|h)'", "'*.(c|h)'"),
        ("a.c,b.h", "'*.c,*.h'"),
        ("'a*.c'", r"'a\*.c'"),
        ("7", "'[z-a0-9]'"),
        ("'[a'", "'[a'"),
        ("'a. h'", "'*.{c, h}'"),
    ] {
        let setup = format!("mkdir -p odd/{name}; cd odd");
        check_typed(&[
            (&format!("{setup}; rglob {pattern} >/dev/null"), "0 0"),
            (&format!("{setup}; rglob -E {pattern} '**'"), "1 0"),
            (&format!("{setup}; rglob -C .. -E {pattern} 'odd/*/*'"), "1 0"),
            (&format!(r"printf '%s\0' {name} | rglob -0 --filter -E {pattern} '*'"), "1 0"),
        ]);
    }
    check_typed(&[
        ("rglob 'src/**.c'", "src/a.c 0 1"),
        ("rglob -E 'src/**.c' 'src/**/*.c'", "src/gen/g.c 0 1"),
        ("touch 'a '; rglob '** '", "a  0 1"),
        ("printf '%s\\n' . .. / a | rglob --filter -E a,b '*'", "a 0 1"),
    ]);
}

#[test]
fn a_plain_miss_says_nothing() {
    needs!("bash");
    let patterns = r"'*.rs' '*,v' 'Smith, John*' '*.@(a|b)' '*\(1\)' 'a\ ' '[,|]' '{a*,b}*' '\*'";
    check_typed(&[
        (&format!("rglob {patterns}"), "1 0"),
        (&format!("for odd in {patterns}; do rglob -E \"$odd\" x; done"), "1 0"),
    ]);
}
