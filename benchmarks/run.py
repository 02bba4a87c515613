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
from contextlib import chdir
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
SAMPLE = HERE.parent.parent / "shared" / "samples" / "adm" / "plotter-2014.adm"
ADMCONV = [str(Path(sys.executable).with_name("admconv"))]
MAX_MEGABYTES = 100
MAX_MEGABYTES_FOR_WAYPOINTS = 150
GARMIN_GPX, GDB = "gpx,garminextensions", "gdb,ver=3"
HEAVY_LIBRARIES = {
    "pynmea2",
    "fitdecode",
    "python_calamine",
    "xlsxwriter",
    "pyproj",
    "shapefile",
    "matplotlib",
    "numpy",
}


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


@cache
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


@cache
def as_gdb(source):
    """An ADM file's tracks for GPSBabel, which reads no ADM."""
    name = Path(source).stem
    make("write_unicsv", source, f"{name}.txt")
    run(gpsbabel("unicsv", f"{name}.txt", GDB, f"{name}.gdb", "-t"))
    return f"{name}.gdb"


@cache
def exported(source, extension):
    target = f"{Path(source).stem}.{extension}"
    run(convert(source, target))
    return target


def long_log():
    make("write_log", "log.adm", 500_000)
    return "log.adm"


def real_sample(sample, repeats):
    if not sample.exists():
        print(f"| the real sample | skipped: {sample} is missing | | | |")
        return
    other = gpsbabel("gdb", as_gdb(str(sample)), GARMIN_GPX, "b.gpx")
    compare(f"{sample.name} to GPX", convert(str(sample), "a.gpx"), other, 0.85, 3 * repeats)


def log_to(extension, their_format, limit, sample, repeats):
    ours = convert(long_log(), f"a.{extension}")
    other = gpsbabel("gdb", as_gdb(long_log()), their_format, f"b.{extension}")
    compare(f"500,000 points, ADM to {extension.upper()}", ours, other, limit, repeats)


def log_from_gpx(sample, repeats):
    source = exported(long_log(), "gpx")
    other = gpsbabel("gpx", source, GDB, "b.gdb")
    compare("500,000 points, GPX to ADM", convert(source, "a.adm"), other, 1.4, repeats)


def log_against_gpx(extension, sample, repeats):
    job = f"500,000 points, ADM to {extension.upper()}, against our GPX"
    compare(job, convert(long_log(), f"a.{extension}"), convert(long_log(), "a.gpx"), 1.3, repeats)


def full_plotter():
    make("write_plotter", "plotter.adm", 5_000, 50_000)
    return "plotter.adm"


def plotter_to(extension, their_format, limit, sample, repeats):
    # GPSBabel reads no track depths from GPX, so the log comes from unicsv, as for the other jobs.
    marks = ["-i", "gpx", "-f", exported(full_plotter(), "gpx"), "-x", "nuketypes,tracks"]
    log = ["-i", "gdb", "-f", as_gdb(full_plotter())]
    run(["gpsbabel", *marks, *log, "-o", GDB, "-F", "plotter.gdb"])
    ours = convert(full_plotter(), f"a.{extension}")
    other = gpsbabel("gdb", "plotter.gdb", their_format, f"b.{extension}")
    compare(f"Full plotter, ADM to {extension.upper()}", ours, other, limit, repeats)


def plotter_from(extension, limit, sample, repeats):
    source = exported(full_plotter(), extension)
    job = f"Full plotter, our {extension.upper()} to ADM"
    other = gpsbabel(extension, source, GDB, "b.gdb")
    compare(job, convert(source, "a.adm"), other, limit, repeats)


def soundings(sample, repeats):
    """unicsv in two spellings: one that GPSBabel reads, and the one that it writes."""
    make("write_log", "soundings.adm", 100_000)
    make("write_unicsv", "soundings.adm", "soundings.txt")
    run(gpsbabel("unicsv", "soundings.txt", "unicsv", "soundings.csv", "-t"))
    for source, spelling in (("soundings.txt", "reads"), ("soundings.csv", "writes")):
        job = f"100,000 soundings, unicsv as GPSBabel {spelling} it, to ADM"
        other = gpsbabel("unicsv", source, GDB, "b.gdb", "-t")
        compare(job, convert(source, "a.adm"), other, 0.8, repeats)


def nmea_log(sample, repeats):
    for label, kinds in (("of ten kinds", ()), ("all RMC", ("RMC",))):
        make("write_nmea", "log.nmea", 1_000_000, kinds)
        other = gpsbabel("nmea", "log.nmea", GDB, "b.gdb")
        job = f"A million NMEA sentences, {label}, to ADM"
        compare(job, convert("log.nmea", "a.adm"), other, 1.0, min(repeats, 3))


def memory_of_waypoints(extension, sample, repeats):
    make("write_plotter", "waypoints.adm", 50_000, 0)
    cost = run(convert("waypoints.adm", f"a.{extension}"))
    job = f"50,000 waypoints, ADM to {extension.upper()}: memory"
    limit = MAX_MEGABYTES_FOR_WAYPOINTS
    show(job, cell(cost), f"{limit} MB", cost.megabytes / limit, ("<=", 1))


def grows(job, large, small, repeats):
    big, little = in_turn([large, small], repeats)
    show(f"{job}: time", cell(big), cell(little), big.cpu / little.cpu, ("<=", 11))
    show(f"{job}: memory", "", "", big.megabytes / little.megabytes, ("<=", 11))


def growth(sample, repeats):
    long_log()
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


def growth_of_build(sample, repeats):
    for label, name in (("alike", "Artificial Reef {} north buoy"), ("equal", "Artificial Reef")):
        for count in (50_000, 5_000):
            make("write_waypoints", f"{label}-{count}.gpx", count, name)
        large, small = (
            [*ADMCONV, "build", f"{label}-{count}.gpx", "-o", "out.adm", "-q", "--force"]
            for count in (50_000, 5_000)
        )
        grows(f"build, 50,000 against 5,000 {label} names", large, small, min(repeats, 3))


def build_of_long_names(sample, repeats):
    make("write_long_names", "long-names.csv", 20_000)
    build = [*ADMCONV, "build", "long-names.csv", "-o", "out.adm", "-q", "--force"]
    built, converted = in_turn([build, convert("long-names.csv", "a.adm")], repeats)
    job = "build of 20,000 long names, against convert"
    show(job, cell(built), cell(converted), built.cpu / converted.cpu, ("<=", 4))


def startup(sample, repeats):
    make("write_waypoints", "twenty.adm", 20, "Mark {}")
    commands = [
        [sys.executable, "-c", "import click"],
        [*ADMCONV, "--version"],
        convert("twenty.adm", "a.gpx"),
    ]
    base, *costs = in_turn(commands, 8 * repeats)
    for job, cost, limit in zip(("--version", "20 waypoints to GPX"), costs, (1.3, 3), strict=True):
        times = (f"{each.cpu * 1000:.0f} ms" for each in (cost, base))
        show(f"{job}, against `import click`", *times, cost.cpu / base.cpu, ("<=", limit))


def imported_by(command):
    """The top-level packages that a command loads, by Python's own log of imports."""
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    log = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    modules = (line.rpartition("|")[2].strip() for line in log.stderr.splitlines())
    return {module.partition(".")[0] for module in modules}


def imports(sample, repeats):
    jobs = {"--version": [*ADMCONV, "--version"], "ADM to GPX": convert(full_plotter(), "a.gpx")}
    for job, command in jobs.items():
        loaded = imported_by(command)
        if "click" not in loaded:
            sys.exit("the log of imports was not understood")
        heavy = sorted(loaded & HEAVY_LIBRARIES)
        show(f"{job}: heavy libraries", ", ".join(heavy) or "none", "", len(heavy), ("<=", 0))


def parallel(sample, repeats):
    os.makedirs("cards", exist_ok=True)
    for number in range(20):
        make("write_log", f"cards/{number}.adm", 50_000, number)
    batch = [*ADMCONV, "convert", "cards", "--to", "gpx", "--output-dir", "out", "-q", "--jobs"]
    two, one = in_turn([[*batch, "2"], [*batch, "1"]], repeats)
    times = (f"{cost.wall:.2f} s elapsed" for cost in (two, one))
    show("20 files of 50,000 points, --jobs 2 against 1", *times, one.wall / two.wall, (">=", 1.6))


PARTS = {
    "gpsbabel": {
        "sample": real_sample,
        "log-to-gpx": partial(log_to, "gpx", GARMIN_GPX, 0.5),
        "log-to-kml": partial(log_to, "kml", "kml", 0.35),
        "log-from-gpx": log_from_gpx,
        "nmea": nmea_log,
        "log-to-geojson": partial(log_against_gpx, "geojson"),
        "log-to-csv": partial(log_against_gpx, "csv"),
    },
    "plotter": {
        "plotter-to-gpx": partial(plotter_to, "gpx", GARMIN_GPX, 1.15),
        "plotter-to-kml": partial(plotter_to, "kml", "kml", 0.7),
        "plotter-from-gpx": partial(plotter_from, "gpx", 0.9),
        "plotter-from-kml": partial(plotter_from, "kml", 0.9),
        "soundings": soundings,
    },
    "memory": {
        "memory-gpx": partial(memory_of_waypoints, "gpx"),
        "memory-kml": partial(memory_of_waypoints, "kml"),
    },
    "growth": {"growth-points": growth, "growth-build": growth_of_build},
    "build": {"long-names": build_of_long_names},
    "startup": {"startup-time": startup, "imports": imports},
    "jobs": {"two-jobs": parallel},
}
NEED_GPSBABEL = {*PARTS["gpsbabel"], *PARTS["plotter"]}


def chosen_jobs(names):
    return {
        name: job
        for part, jobs in PARTS.items()
        for name, job in jobs.items()
        if not names or part in names or name in names
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--only",
        choices=[*PARTS, *chosen_jobs(None)],
        action="append",
        metavar="NAME",
        help="run just this part or job: %(choices)s",
    )
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--sample", type=Path, default=SAMPLE, help="a real plotter's ADM file")
    parser.add_argument("--keep", metavar="DIR", help="leave the inputs here, for a profiler")
    arguments = parser.parse_args()
    sample, jobs = arguments.sample.resolve(), chosen_jobs(arguments.only)
    if jobs.keys() & NEED_GPSBABEL and not shutil.which("gpsbabel"):
        sys.exit("GPSBabel is not installed")
    # An installed package has its bytecode, but an editable one may not.
    compileall.compile_dir(Path(find_spec("admconv").origin).parent, quiet=1)
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Job | admconv | Compared with | Ratio | Target |\n|---|---|---|---|---|")
    if arguments.keep:
        os.makedirs(arguments.keep, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(arguments.keep or scratch):
        for job in jobs.values():
            job(sample, arguments.repeats)


if __name__ == "__main__":
    main()
