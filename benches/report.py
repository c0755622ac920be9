"""report.py BUILD_DIRECTORY DATA_DIRECTORY [SECTION...]: prints the tables of docs/performance.md.

Run it through `make bench`. Every ratio comes from contenders that take turns in one run.
"""

import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

import chart

BUILD, DATA = Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve()
LIBRARY, TREE, SCRATCH = BUILD / "librglob.so", DATA / "linux", DATA / "scratch"
MARK, BRACE = 1 << 1, 1 << 10
ENGLISH = {"LC_ALL": "en_US.UTF-8"}
# On a shared machine, one run can be off by a tenth.
RUNS = 3
Command = Sequence[str | Path]


def run(command: Command, directory: Path = TREE, **settings: str) -> str:
    environment = {**os.environ, "LC_ALL": "C", **settings}
    return subprocess.check_output(command, cwd=directory, env=environment, text=True)


def table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"| {' | '.join(heads)} |\n|---|{'--:|' * (len(heads) - 1)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def pair(command: Command, directory: Path = TREE, **settings: str) -> tuple[float, float]:
    """The libc's figure and rglob's, from calls.c."""
    theirs, ours = map(float, run(command, directory, **settings).split())
    return theirs, ours


def calls(mode: str, pattern: str, flags: int = 0) -> Command:
    program = "calls-heap" if mode == "heap" else "calls"
    return [BUILD / "bench" / program, LIBRARY, mode, str(flags), pattern]


def timed(name: str, seconds: tuple[float, float]) -> list[str]:
    unit, factor = ("µs", 1e6) if seconds[0] < 1e-3 else ("ms", 1e3)
    return [name, *(f"{s * factor:.1f} {unit}" for s in seconds), f"{seconds[0] / seconds[1]:.2f}"]


CONTENDERS = {
    "rglob": LIBRARY,
    "zlob": BUILD / "bench/libzlob.so",
}


def run_globbench(names: Sequence[str], **settings: str) -> dict[str, list[str]]:
    """For each workload, the bare read's and the contenders'. A wrong answer ends in "!"."""
    command: Command = [
        BUILD / "bench/globbench",
        TREE,
        SCRATCH,
        *(f"{n}={CONTENDERS[n]}" for n in names),
    ]
    done = subprocess.run(
        command,
        env={**os.environ, "LC_ALL": "C", **settings},
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    lines = [line.replace(" !", "!").split() for line in done.stdout.splitlines()[1:]]
    rows = {line[0]: line[3:] for line in lines if "geomean" not in line}
    if not rows or any("!" in row[1] for row in rows.values()):
        sys.exit(f"rglob's answer is wrong, or there is none:\n{done.stdout}")
    return rows | {"geometric mean": [line[-5] for line in lines if "geomean" in line]}


def medians(runs: Sequence[dict[str, list[str]]]) -> dict[str, list[str]]:
    """For each cell, that of the run in the middle."""

    def median(cells: Sequence[str]) -> str:
        return sorted(cells, key=lambda cell: float(cell.rstrip("!")))[len(cells) // 2]

    columns = {name: zip(*(run[name] for run in runs), strict=True) for name in runs[0]}
    return {name: list(map(median, cells)) for name, cells in columns.items()}


def speed_ups(names: Sequence[str], **settings: str) -> dict[str, list[str]]:
    return medians([run_globbench(names, **settings) for _ in range(RUNS)])


def suite(**settings: str) -> dict[str, list[float]]:
    alone = speed_ups(["rglob", "zlob"], **settings)
    two = speed_ups(["rglob"], RGLOB_THREADS="2", **settings)
    heads = ["Workload", "rglob", "zlob", "Bare read", "rglob, 2 threads"]
    table(heads, ([name, *row[1:], row[0], *two[name][1:]] for name, row in alone.items()))
    return {
        name: [float(row[1]), float(two[name][1]), float(row[0])] for name, row in alone.items()
    }


def real_patterns() -> None:
    patterns = DATA / "patterns"
    patterns.write_text(
        run([sys.executable, Path(__file__).resolve().parent / "real_patterns.py", TREE])
    )
    on_glibc = [BUILD / "bench/patternbench", TREE, patterns]
    commands: list[Command] = [
        [BUILD / "bench/patternbench-musl", TREE, patterns, "C.UTF-8"],
        [*on_glibc, "C", LIBRARY],
        [*on_glibc, "en_US.UTF-8", LIBRARY],
    ]

    def speeds() -> dict[str, list[str]]:
        rows: dict[str, list[str]] = {}
        slower = ["0"]
        for command in commands:
            summaries = [line.split() for line in run(command).splitlines() if "geomean" in line]
            for source, _, count, _, mean, _, _ in summaries:
                rows.setdefault(source, [count]).append(mean)
            slower.append(summaries[-1][-1])
        return rows | {"Patterns under 0.8": slower}

    *rows, (title, (_, *shares)) = medians([speeds() for _ in range(RUNS)]).items()
    cells = [[source, *row] for source, row in rows]
    heads = ["Source", "Patterns", "musl", "glibc, C", "glibc, en_US.UTF-8"]
    table(heads, [*cells, [title, "", *(f"{share}%" for share in shares)]])


def workloads() -> None:
    drawn = chart.draw(["rglob", "rglob, 2 threads", "bare read"], suite())
    (BUILD / "bench/speed.svg").write_text(drawn)


def star() -> None:
    suite(ONLY="star")
    print()
    suite(ONLY="find")


def small() -> None:
    def speeds() -> dict[str, list[str]]:
        _, *rows, summary = map(str.split, run([BUILD / "bench/smallcalls", LIBRARY]).splitlines())
        return {row[0]: [row[1], row[3]] for row in rows} | {"geometric mean": ["0", summary[3]]}

    *rows, (title, (_, mean)) = medians([speeds() for _ in range(RUNS)]).items()
    cells = [[name, f"{int(ns):,} ns", ratio] for name, (ns, ratio) in rows]
    table(["Call", "glibc", "Speed-up"], [*cells, [title, "", mean]])


def flat_directory(count: int, stem: str = "") -> Path:
    directory = DATA / f"flat-{count}"
    if not directory.exists():
        unfinished = directory.with_suffix(".new")
        unfinished.mkdir(exist_ok=True)
        for index in range(count):
            (unfinished / f"{stem}{index * 2654435761 % 2**32:08x}.log").touch()
        unfinished.rename(directory)
    return directory


def size() -> None:
    def row(count: int) -> list[str]:
        directory = flat_directory(count)
        heaps = pair(calls("heap", "*.log"), directory)
        times = timed(f"{count:,}", pair(calls("time", "*.log"), directory))
        return [
            *times,
            *(f"{heap / 2**20:.1f} MiB" for heap in heaps),
            f"{heaps[1] / heaps[0]:.2f}",
        ]

    heads = ["Matches", "glibc", "rglob", "Speed-up", "glibc's heap", "rglob's heap", "Ratio"]
    table(heads, map(row, (100_000, 1_000_000)))


def system_calls() -> None:
    def count(mode: str, pattern: str, flags: int) -> int:
        return run(["strace", "-o", "/dev/stdout", *calls(mode, pattern, flags)]).count("\n")

    def row(pattern: str, flags: int, note: str) -> list[str]:
        counts = (count(mode, pattern, flags) for mode in ("libc", "library"))
        return [
            f"`{pattern}`{note}",
            *(f"{n - count('neither', pattern, flags):,}" for n in counts),
        ]

    cases = [
        ("fs/*.c", 0, ""),
        ("*/*/*.c", 0, ""),
        ("*/*/*", MARK, " with MARK"),
        ("{arch,drivers}/*/*/*.{c,h,S}", BRACE, " with BRACE"),
    ]
    table(["Pattern", "glibc", "rglob"], (row(*case) for case in cases))


def slow_reads() -> None:
    strace = "strace -f --seccomp-bpf -o /dev/null -e trace=getdents64".split()
    command = [*strace, "-e", "inject=getdents64:delay_enter=1000", *calls("time", "*/*/*.c")]
    rows = (timed(count, pair(command, RGLOB_THREADS=count)) for count in ("1", "16"))
    table(["Threads", "glibc", "rglob", "Speed-up"], rows)


def fastest(commands: Sequence[tuple[Command, dict[str, str]]], turns: int) -> list[float]:
    def turn(command: Command, settings: dict[str, str]) -> float:
        environment, start = {"LC_ALL": "C", **settings}, time.perf_counter()
        subprocess.run(command, cwd=TREE, env=environment, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    rounds = [[turn(*command) for command in commands] for _ in range(turns)]
    return [min(times) for times in zip(*rounds, strict=True)]


def start_up() -> None:
    times = fastest([(["/bin/true"], {}), (["/bin/true"], {"LD_PRELOAD": str(LIBRARY)})], 2000)
    table(["Program", "Alone", "Preloaded"], [["`true`", *(f"{s * 1e6:.0f} µs" for s in times)]])


def musl() -> None:
    def row(pattern: str, flags: int, directory: Path) -> list[str]:
        command = [BUILD / "bench/calls-musl", BUILD / "musl/librglob.so", "time", str(flags)]
        name = f"`{pattern}`{' with MARK' if flags else ''}"
        return timed(name, pair([*map(str, command), pattern], directory))

    cases = [("*/*/*.c", 0, TREE), ("*/*/*", MARK, TREE), ("*.log", 0, flat_directory(100_000))]
    cases.append(("*[0-9]", 0, flat_directory(30_000, "application-server-access-2024-")))
    table(["Pattern", "musl", "rglob", "Speed-up"], (row(*case) for case in cases))


def rust() -> None:
    print(run([BUILD / "bench/peers/release/rglob-peers"]), end="")


def fnmatch() -> None:
    def speeds() -> dict[str, list[str]]:
        rows: dict[str, list[str]] = {}
        for line in map(str.split, run([BUILD / "bench/fnmatchbench", TREE, LIBRARY]).splitlines()):
            if "geomean" in line:
                rows.setdefault("geometric mean", []).append(line[2])
            elif "libc" not in line:
                rows.setdefault(line[0], []).append(line[3])
        return rows

    rows = medians([speeds() for _ in range(RUNS)]).items()
    table(["Workload", "C", "en_US.UTF-8"], ([name, *cells] for name, cells in rows))

    def row(line: str) -> list[str]:
        program, *arguments = shlex.split(line)
        command = [shutil.which(program) or program, *arguments]
        settings = [ENGLISH, {**ENGLISH, "LD_PRELOAD": str(LIBRARY)}]
        alone, preloaded = fastest([(command, each) for each in settings], 9)
        return timed(f"`{line}`", (alone, preloaded))

    lines = ["find -name '*.c'", "du -s --exclude='*.o' --exclude='*~' --exclude='*.tmp.*'"]
    print()
    table(["Program, in en_US.UTF-8", "Alone", "Preloaded", "Speed-up"], map(row, lines))


def commands() -> None:
    fd, find = shutil.which("fdfind") or "fd", shutil.which("find") or "find"
    contenders: dict[str, Command] = {
        "rglob -H '**/*.c'": [BUILD / "rglob", "-H", "**/*.c"],
        "rglob -H -j1 '**/*.c'": [BUILD / "rglob", "-H", "-j1", "**/*.c"],
        "fd -u -g '*.c'": [fd, "-u", "-g", "*.c"],
        "rg --files -uuu -g '*.c'": [shutil.which("rg") or "rg", "--files", "-uuu", "-g", "*.c"],
        "find -name '*.c'": [find, "-name", "*.c"],
    }
    counts = [run(command).count("\n") for command in contenders.values()]
    times = fastest([(command, ENGLISH) for command in contenders.values()], 15)
    rows = zip(contenders, counts, times, strict=True)
    table(
        ["Command", "Paths", "Time"],
        ([f"`{c}`", f"{n:,}", f"{s * 1e3:.0f} ms"] for c, n, s in rows),
    )


SECTIONS = [
    real_patterns,
    workloads,
    star,
    small,
    fnmatch,
    size,
    system_calls,
    slow_reads,
    start_up,
    musl,
    rust,
    commands,
]

for section in SECTIONS:
    if section.__name__ in sys.argv[3:] or not sys.argv[3:]:
        print(f"\n## {section.__name__}\n", flush=True)
        section()
