"""Ten times the input may cost 11 times the time and memory: python benchmarks/growth_of_sources.py

Needs a POSIX system, GPSBabel, LibreOffice Calc and the extra `gis`. Time and memory include those
of the processes that admconv starts. It exits with 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from contextlib import chdir

from run import HERE, cell, in_turn, run

LIMIT = 11
TYPED_TEXT_LIMIT = 4
# For each job: the input's extension, the output's, and the larger count of rows or points.
JOBS = {
    "csv": ("csv", "adm", 50_000),
    "typed-text": ("txt", "adm", 50_000),
    "json-records": ("json", "adm", 50_000),
    "xlsx": ("xlsx", "adm", 50_000),
    "ods": ("ods", "adm", 50_000),
    "xls": ("xls", "adm", 50_000),
    "to-xlsx": ("adm", "xlsx", 50_000),
    "shapefile": ("zip", "adm", 50_000),
    "nmea": ("nmea", "adm", 500_000),
    "fit": ("fit", "adm", 50_000),
    "rtz": ("rtz", "adm", 50_000),
    "expedition": ("log", "adm", 50_000),
    # These formats, or GPSBabel's writers of them, hold no more.
    "usr": ("usr", "adm", 9_000),
    "hwr": ("hwr", "adm", 20_000),
    "ht": ("ht", "adm", 20_000),
    "gdb": ("gdb", "adm", 20_000),
}


def conversion(source, target, count):
    path = f"marks-{count}.{source}"
    # In a process of its own: a child's peak memory starts from its parent's.
    run([sys.executable, str(HERE / "sources.py"), path, str(count)])
    return [sys.executable, "-m", "admconv", "convert", path, f"out.{target}", "-q", "--force"]


def meets_target(name, repeats):
    source, target, count = JOBS[name]
    commands = [conversion(source, target, size) for size in (count, count // 10)]
    large, small = in_turn(commands, repeats)
    time, memory = large.cpu / small.cpu, large.megabytes / small.megabytes
    is_met = max(time, memory) <= LIMIT
    figures = [f"{count:,}", cell(large), cell(small), f"{time:.1f}", f"{memory:.1f}"]
    print(f"| {name} | {' | '.join(figures)} | {'met' if is_met else 'MISSED'} |", flush=True)
    return is_met


def typed_text_keeps_up(repeats):
    typed, table = in_turn([conversion(*JOBS[name]) for name in ("typed-text", "csv")], repeats)
    ratio = typed.cpu / table.cpu
    verdict = "met" if ratio <= TYPED_TEXT_LIMIT else "MISSED"
    print(f"\nTyped text takes {ratio:.1f} times as long as CSV. {TYPED_TEXT_LIMIT} is {verdict}")
    return ratio <= TYPED_TEXT_LIMIT


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=JOBS, action="append")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(f"| Job | Rows | Cost | With a tenth | Time | Memory | At most {LIMIT} |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        results = [meets_target(name, arguments.repeats) for name in arguments.only or JOBS]
        if "typed-text" in (arguments.only or JOBS):
            results.append(typed_text_keeps_up(arguments.repeats))
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
