"""Shows that merge and diff take time in proportion to their input: python benchmarks/archive.py

Whole processes, by CPU time, on a POSIX system. Ten times the waypoints may take 11 times as long.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import admconv

SIZES = 5_000, 50_000
MAX_RATIO = 11
CASES = {
    "spread out": (False, []),
    "spread out, --within 20": (False, ["--within", "20"]),
    "all on one spot": (True, []),
    "all on one spot, --within 20": (True, ["--within", "20"]),
}


def write_pair(folder, count, on_one_spot):
    """A list, and a card that was built from it: shuffled, with a tenth of its places changed."""
    chance = random.Random(count)

    def spot(number):
        at = (27.5, -82.5) if on_one_spot else (chance.uniform(27, 28), chance.uniform(-83, -82))
        # Of one length in both sizes, or only the larger would have notes that need cutting.
        name = f"Artificial Reef {100_000 + number}"
        return admconv.Waypoint(*at, name, depth=chance.randint(20, 400) / 10)

    spots = admconv.UserData(waypoints=[spot(number) for number in range(count)])
    card = admconv.fit(spots)
    for index in range(0, count, 20):
        card.waypoints[index] = spot(count + index)
        card.waypoints[index + 1] = replace(card.waypoints[index + 1], depth=99.0)
    chance.shuffle(card.waypoints)
    paths = [str(Path(folder, f"{name}-{count}-{on_one_spot}.adm")) for name in ("list", "card")]
    admconv.write(spots, paths[0])
    admconv.write(card, paths[1])
    return paths


def cpu_seconds(arguments, status):
    command = [sys.executable, "-m", "admconv", *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, result, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(result)
    if process.returncode != status:
        sys.exit(f"failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime


def compare(job, commands, status, repeats):
    rounds = [[cpu_seconds(command, status) for command in commands] for _ in range(repeats)]
    small, large = map(statistics.median, zip(*rounds, strict=True))
    met = large / small <= MAX_RATIO
    verdict = f"{large / small:.1f} | {'met' if met else 'MISSED'}"
    print(f"| {job} | {small:.2f} s | {large:.2f} s | {verdict} |", flush=True)
    return met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    print(f"| Job | {SIZES[0]:,} | {SIZES[1]:,} | Ratio | At most {MAX_RATIO} |")
    print("|---|---|---|---|---|")
    results = []
    with tempfile.TemporaryDirectory() as folder:
        output = ["-o", str(Path(folder, "out.adm")), "--force", "-q"]
        pairs = {crowd: [write_pair(folder, n, crowd) for n in SIZES] for crowd in (False, True)}
        for case, (crowd, options) in CASES.items():
            merges = [["merge", *pair, *options, *output] for pair in pairs[crowd]]
            results.append(compare(f"merge, {case}", merges, 0, repeats))
            diffs = [["diff", *pair, *options, "--json"] for pair in pairs[crowd]]
            results.append(compare(f"diff, {case}", diffs, 1, repeats))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
