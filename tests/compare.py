"""Shows what a change does to real results: python tests/compare.py REVISION [WORD ...]

It runs each command on every sample, case, fixture and released file, once with the package of
REVISION and once with this checkout, and prints what differs. WORDs choose files by their paths.
"""

import difflib
import hashlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
FOLDERS = [SHARED / "samples", SHARED / "cases", ROOT / "fixtures"]
FOLDERS += [ROOT / "tests" / name for name in ("cases", "released", "seeds")]
NOT_INPUTS = {".py", ".pyc", ".md", ".tsv", ".shx", ".dbf", ".prj", ".cpg"}
COMMANDS = [
    "convert {} out.csv -v",
    "convert {} out.gpx --strict",
    "convert {} out.kml -q",
    "convert {} out.geojson -q",
    "convert {} out.adm -v",
    "convert {} out.csv -v --salvage --assume-depth-unit ft --assume-hemisphere W",
    "build {} --output out.adm -v",
    "merge {} {} --output out.gpx -v",
    "inspect {}",
    "inspect {} --json",
    "validate {} --json",
]
# A longer output is compared by its hash.
MAX_SHOWN_BYTES = 20_000
MAX_SHOWN_LINES = 12


def outcome(arguments):
    """The exit status, the messages and the output of one command, as lines."""
    from click.testing import CliRunner

    from admconv.cli import cli

    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        output = result.stdout_bytes + b"".join(path.read_bytes() for path in Path().iterdir())
    if "--json" in arguments and output:
        output = json.dumps(json.loads(output, object_hook=with_sorted_notices), indent=1).encode()
    shown = output.decode("utf-8", "replace").splitlines()
    if len(output) > MAX_SHOWN_BYTES:
        shown = [hashlib.sha256(output).hexdigest()]
    return [f"status {result.exit_code}", *sorted(result.stderr.splitlines()), *shown]


def with_sorted_notices(members):
    """The order of notices is no promise."""
    for name in members.keys() & {"warnings", "findings"}:
        members[name].sort(key=str)
    return members


def record(package_folder, paths):
    """Print the outcome of each command on each file as JSON. Runs in a process of its own."""
    sys.path.insert(0, package_folder)
    os.environ.update(SOURCE_DATE_EPOCH="1700000000", COLUMNS="120")
    outcomes = {}
    for path in paths:
        for command in COMMANDS:
            arguments = [word.format(path) for word in command.split()]
            outcomes[" ".join(arguments)] = outcome(arguments)
    print(json.dumps(outcomes))


def recorded(package_folder, paths):
    command = [sys.executable, __file__, "--record", str(package_folder), *paths]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def recorded_at(revision, paths):
    """What a revision does. It is kept in .cache, as a revision never changes."""
    archive = subprocess.check_output(["git", "archive", revision, "admconv"], cwd=ROOT)
    contents = b"".join(Path(path).read_bytes() for path in paths)
    key = hashlib.sha256(archive + contents + repr((paths, COMMANDS)).encode()).hexdigest()
    kept = ROOT / ".cache" / f"{key}.json"
    if not kept.exists():
        with tempfile.TemporaryDirectory() as folder:
            with tarfile.open(fileobj=io.BytesIO(archive)) as package:
                package.extractall(folder)
            outcomes = recorded(folder, paths)
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps(outcomes), encoding="utf-8")
    return json.loads(kept.read_text(encoding="utf-8"))


def compare(revision, words):
    files = sorted(path for folder in FOLDERS for path in folder.rglob("*") if path.is_file())
    paths = [str(path) for path in files if path.suffix not in NOT_INPUTS]
    if words:
        paths = [path for path in paths if any(word in path for word in words)]
    before, after = recorded_at(revision, paths), recorded(ROOT, paths)
    changed = [command for command in before if before[command] != after[command]]
    for command in changed:
        lines = list(difflib.unified_diff(before[command], after[command], n=0, lineterm=""))
        print(command, *lines[2 : 2 + MAX_SHOWN_LINES], "", sep="\n")
    print(f"{len(changed)} of {len(before)} commands on {len(paths)} files differ")
    return 1 if changed else 0


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] == "--record":
        record(sys.argv[2], sys.argv[3:])
    else:
        sys.exit(compare(sys.argv[1], sys.argv[2:]))
