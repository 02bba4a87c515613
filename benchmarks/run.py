"""Compares admconv with GPSBabel, as whole processes: python benchmarks/run.py

Needs a POSIX system, GPSBabel, and admconv installed for this Python.
"""

import argparse
import compileall
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
SAMPLE = HERE.parent.parent / "shared" / "samples" / "adm" / "plotter-2014.adm"
ADMCONV = [str(Path(sys.executable).with_name("admconv"))]
MAX_MEGABYTES = 100


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def run(command):
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed: {' '.join(command)}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Cost(usage.ru_utime + usage.ru_stime, time.perf_counter() - started, peak)


def in_turn(commands, repeats):
    """The median cost of each command. They alternate, so that a busy spell hits all alike."""
    rounds = [[run(command) for command in commands] for _ in range(repeats)]
    return [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]


def make(function, *arguments):
    """In a process of its own: a child's peak memory starts from its parent's."""
    code = (
        f"import sys; sys.path.insert(0, {str(HERE)!r}); import data; data.{function}{arguments!r}"
    )
    run([sys.executable, "-c", code])


def convert(source, target, *more):
    return [*ADMCONV, "convert", source, target, "-q", "--force", *more]


def gpsbabel(source_format, source, target_format, target, *more):
    return ["gpsbabel", *more, "-i", source_format, "-f", source, "-o", target_format, "-F", target]


def show(job, ours, other, ratio, target, note=""):
    bound, limit = target
    met = ratio <= limit if bound == "<=" else ratio >= limit
    verdict = f"{bound} {limit}: {'met' if met else 'MISSED'}"
    print(f"| {job} | {ours} | {other} | {ratio:.2f} | {verdict}{note} |", flush=True)


def cell(cost):
    return f"{cost.cpu:.2f} s, {cost.megabytes:.0f} MB"


def compare(job, ours, other, limit, repeats):
    mine, theirs = in_turn([ours, other], repeats)
    note = "" if mine.megabytes <= MAX_MEGABYTES else f"; memory over {MAX_MEGABYTES} MB"
    show(job, cell(mine), cell(theirs), mine.cpu / theirs.cpu, ("<=", limit), note)


def as_gdb(source, name):
    make("write_unicsv", source, f"{name}.txt")
    run(gpsbabel("unicsv", f"{name}.txt", "gdb,ver=3", f"{name}.gdb", "-t"))
    return f"{name}.gdb"


def against_gpsbabel(sample, repeats):
    garmin_gpx = "gpx,garminextensions"
    if sample.exists():
        other = gpsbabel("gdb", as_gdb(str(sample), "sample"), garmin_gpx, "b.gpx")
        compare(f"{sample.name} to GPX", convert(str(sample), "a.gpx"), other, 1.0, 3 * repeats)
    else:
        print(f"| the real sample | skipped: {sample} is missing | | | |")
    gdb, to_gpx = as_gdb("log.adm", "log"), convert("log.adm", "log.gpx")
    jobs = [
        ("ADM to GPX", to_gpx, gpsbabel("gdb", gdb, garmin_gpx, "b.gpx"), 0.5),
        ("ADM to KML", convert("log.adm", "a.kml"), gpsbabel("gdb", gdb, "kml", "b.kml"), 0.35),
        (
            "GPX to ADM",
            convert("log.gpx", "a.adm"),
            gpsbabel("gpx", "log.gpx", "gdb,ver=3", "b.gdb"),
            1.4,
        ),
        ("ADM to GeoJSON, against our GPX", convert("log.adm", "a.geojson"), to_gpx, 1.3),
        ("ADM to CSV, against our GPX", convert("log.adm", "a.csv"), to_gpx, 1.3),
    ]
    for job, ours, other, limit in jobs:
        compare(f"500,000 points, {job}", ours, other, limit, repeats)


def grows(job, large, small, repeats):
    big, little = in_turn([large, small], repeats)
    show(f"{job}: time", cell(big), cell(little), big.cpu / little.cpu, ("<=", 11))
    show(f"{job}: memory", "", "", big.megabytes / little.megabytes, ("<=", 11))


def growth(sample, repeats):
    make("write_log", "huge.adm", 5_000_000)
    for source, target in (
        ("adm", "gpx"),
        ("gpx", "adm"),
        ("adm", "kml"),
        ("adm", "geojson"),
        ("adm", "csv"),
    ):
        # The GPX that is read is the one that was just written.
        large, small = (
            convert(f"{name}.{source}", f"{name if target == 'gpx' else 'out'}.{target}")
            for name in ("huge", "log")
        )
        grows(
            f"5,000,000 against 500,000, {source.upper()} to {target.upper()}",
            large,
            small,
            min(repeats, 3),
        )
    for label, name in (("alike", "Artificial Reef {} north buoy"), ("equal", "Artificial Reef")):
        for count in (50_000, 5_000):
            make("write_waypoints", f"{count}.gpx", count, name)
        large, small = (
            [*ADMCONV, "build", f"{count}.gpx", "-o", "out.adm", "-q", "--force"]
            for count in (50_000, 5_000)
        )
        grows(f"build, 50,000 against 5,000 {label} names", large, small, min(repeats, 3))


def startup(sample, repeats):
    make("write_waypoints", "twenty.adm", 20, "Mark {}")
    commands = [
        [sys.executable, "-c", "import click"],
        [*ADMCONV, "--version"],
        convert("twenty.adm", "a.gpx"),
    ]
    base, *costs = in_turn(commands, 8 * repeats)
    for job, cost, limit in zip(
        ("--version", "20 waypoints to GPX"), costs, (1.3, 2.5), strict=True
    ):
        times = (f"{each.cpu * 1000:.0f} ms" for each in (cost, base))
        show(f"{job}, against `import click`", *times, cost.cpu / base.cpu, ("<=", limit))


def parallel(sample, repeats):
    os.mkdir("cards")
    for number in range(20):
        make("write_log", f"cards/{number}.adm", 50_000, number)
    batch = [*ADMCONV, "convert", "cards", "--to", "gpx", "--output-dir", "out", "-q", "--jobs"]
    two, one = in_turn([[*batch, "2"], [*batch, "1"]], repeats)
    times = (f"{cost.wall:.2f} s elapsed" for cost in (two, one))
    show("20 files of 50,000 points, --jobs 2 against 1", *times, one.wall / two.wall, (">=", 1.6))


PARTS = {"gpsbabel": against_gpsbabel, "growth": growth, "startup": startup, "jobs": parallel}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--sample", type=Path, default=SAMPLE, help="a real plotter's ADM file")
    arguments = parser.parse_args()
    sample, parts = arguments.sample.resolve(), arguments.only or list(PARTS)
    if "gpsbabel" in parts and not shutil.which("gpsbabel"):
        sys.exit("GPSBabel is not installed")
    # An installed package has its bytecode, but an editable one may not.
    compileall.compile_dir(Path(find_spec("admconv").origin).parent, quiet=1)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Job | admconv | Compared with | Ratio | Target |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        make("write_log", "log.adm", 500_000)
        for part in parts:
            PARTS[part](sample, arguments.repeats)
        os.chdir(HERE)


if __name__ == "__main__":
    main()
