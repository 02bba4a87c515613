"""An old file is never harmed, whatever goes wrong."""

import errno
import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import admconv
from admconv.base import limits
from admconv.jobs import files
from tests.helpers import ADMCONV, CRUISE, FIXTURES, read

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links, modes or signals")


def names():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize(
    ("source", "target", "needs_force"),
    [
        ("cruise.gpx", "old.ADM", True),
        ("cruise.gpx", "old.gpx", True),
        ("cruise.adm", "old.gpx", False),
    ],
)
def test_force(source, target, needs_force, run):
    Path(target).write_bytes(b"old")
    result = run("convert", FIXTURES / source, target, status=int(needs_force))
    assert ("--force" in result.stderr, Path(target).read_bytes() == b"old") == (
        needs_force,
        needs_force,
    )
    run("convert", FIXTURES / source, target, "--force")
    assert len(admconv.read(target).waypoints) == 6


@posix
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_the_rules_hold_through_links(link, run):
    Path("card.adm").write_bytes(CRUISE.read_bytes())
    link("card.adm", "alias.kml")
    assert "never replaced" in run("convert", "card.adm", "alias.kml", "--force", status=1).stderr
    refusal = run("convert", FIXTURES / "cruise.gpx", "alias.kml", "--force", status=1).stderr
    assert "an ADM file, which is never replaced by KML" in refusal
    link("card.adm", "alias.adm")
    assert (
        "never replaced"
        in run("build", CRUISE, "card.adm", "-o", "alias.adm", "--force", status=1).stderr
    )
    with open("card.adm", "rb") as source:
        piped = subprocess.run(
            [*ADMCONV, "convert", "-", "alias.adm", "--force"], stdin=source, capture_output=True
        )
    assert (piped.returncode, Path("card.adm").read_bytes()) == (1, CRUISE.read_bytes())


@posix
def test_permissions_and_symlinks(run):
    before = os.umask(0o027)
    try:
        os.symlink("real.gpx", "link.gpx")
        run("convert", CRUISE, "link.gpx")
    finally:
        os.umask(before)
    assert (Path("link.gpx").is_symlink(), stat.S_IMODE(os.stat("real.gpx").st_mode)) == (
        True,
        0o640,
    )


@pytest.mark.parametrize(
    ("owner", "name", "fault", "status", "message"),
    [
        (
            files._DrainingFile,
            "write",
            OSError(errno.ENOSPC, "No space left on device"),
            1,
            "out.gpx: no space left",
        ),
        (os, "fsync", OSError(errno.EIO, "Input/output error"), 1, "out.gpx: input/output error"),
        (files._DrainingFile, "write", KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_failure_leaves_the_old_file_and_no_other(
    owner, name, fault, status, message, run, monkeypatch
):
    def fail(*_):
        raise fault

    Path("out.gpx").write_bytes(b"old")
    monkeypatch.setattr(owner, name, fail)
    assert message in run("convert", CRUISE, "out.gpx", status=status).stderr
    assert (names(), Path("out.gpx").read_bytes()) == (["out.gpx"], b"old")


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_signals(name):
    Path("out.gpx").write_bytes(b"old")
    stall = "import os, time, admconv.cli as c; os.fsync = lambda _: (print(flush=True), time.sleep(60)); c.main()"
    command = [sys.executable, "-c", stall, "convert", CRUISE, "out.gpx"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdout.readline()
        assert len(names()) == 2
        process.send_signal(getattr(signal, name))
        assert b"Traceback" not in process.communicate()[1]
    assert Path("out.gpx").read_bytes() == b"old"
    assert len(names()) == (2 if name == "SIGKILL" else 1)


@pytest.mark.parametrize("target", ["out.adm", "-"])
def test_strict_writes_nothing(target, run):
    result = run(
        "convert",
        FIXTURES / "spots.csv",
        target,
        "--to",
        "adm",
        "--strict",
        "--name",
        "x",
        "-q",
        status=1,
    )
    assert (result.stdout_bytes, names()) == (b"", [])
    assert "nothing matches" in result.stderr


@posix
def test_dev_stdout_is_written_to_and_not_replaced():
    Path("log").write_bytes(b"before\n")
    with open("log", "ab") as log:
        subprocess.run(
            [*ADMCONV, "convert", CRUISE, "/dev/stdout", "--to", "gpx", "-q"],
            stdout=log,
            check=True,
        )
    first, rest = Path("log").read_bytes().split(b"\n", 1)
    assert (first, read(rest)) == (b"before", admconv.read(CRUISE))


@posix
@pytest.mark.parametrize(
    "arguments",
    [
        ["convert", "-", "-", "--to", "csv"],
        ["inspect", "-", "--points"],
        ["inspect", "-", "--json"],
    ],
)
def test_a_closed_pipe_ends_quietly(arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*ADMCONV, *arguments], **pipes) as process:
        process.stdout.close()
        process.stdin.write(CRUISE.read_bytes())
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_pipeline_in_any_locale_and_zone():
    settings = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TZ": "Asia/Tokyo"}
    content = "name,lat,lon,time\nCafé,1,2,2024-06-01 12:00".encode()
    for arguments in (
        ["convert", "-", "-", "--to", "adm"],
        ["convert", "-", "-", "--to", "kmz"],
        ["inspect", "-"],
    ):
        done = subprocess.run(
            [*ADMCONV, *arguments],
            input=content,
            capture_output=True,
            env=os.environ | settings,
            check=True,
        )
        content = done.stdout
    assert "Café" in content.decode() and "12:00:00" in content.decode()


@pytest.mark.parametrize(
    ("limit", "source"), [("MAX_INPUT_BYTES", "cruise.gpx"), ("MAX_ADM_BYTES", "cruise.adm")]
)
def test_the_limits_on_size(limit, source, run, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    assert "larger than the limit" in run("convert", FIXTURES / source, "out.kml", status=1).stderr
    piped = run("convert", "-", "out.kml", input=(FIXTURES / source).read_bytes(), status=1)
    assert "larger than the limit" in piped.stderr


@pytest.mark.parametrize("refused", [False, True])
def test_an_output_that_is_drained_as_it_grows_is_whole(refused, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(files, "_DRAIN_SIZE", 10_000)
    if refused:
        monkeypatch.setattr(os, "posix_fadvise", refuse, raising=False)
    pieces = [bytes([number]) * 3001 for number in range(100)]
    with files.safe_output("out.bin") as stream:
        stream.writelines(pieces)
    assert Path("out.bin").read_bytes() == b"".join(pieces)
