"""Measures the refusal of an input past each stated limit: python benchmarks/refusals.py"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SEEDS = ROOT / "tests" / "seeds"
MIB = 1 << 20
# Of memory, for admconv and for each process that it starts.
CAP = 10**9
TEXT, ZEROS = b"x" * MIB, bytes(MIB)


def repeated(name, head, block, count):
    with open(name, "wb") as file:
        file.write(head)
        for _ in range(count):
            file.write(block)
    return name


def sparse(name, head, size):
    with open(name, "wb") as file:
        file.write(head)
        file.truncate(size)
    return name


def packed(name, mebibytes, swollen="doc.kml", head=b"<kml>", base=None):
    """One member is huge. The others are those of the archive `base`."""
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        if base:
            with zipfile.ZipFile(base) as original:
                for other in set(original.namelist()) - {swollen}:
                    archive.writestr(other, original.read(other))
        with archive.open(swollen, "w", force_zip64=mebibytes > 2000) as member:
            member.write(head)
            for _ in range(mebibytes):
                member.write(b"<a/>" * (MIB // 4))
    return name


def understated(name, swollen):
    """The archive's directory says that the member is small."""
    with zipfile.ZipFile(name, "a") as archive:
        archive.getinfo(swollen).file_size = 1000
        archive.comment = b"so that the directory is written again"
    return name


def made_by_tests(name, expression):
    """In a process of its own: a child's peak memory starts from its parent's."""
    imports = "import sys, tests.adm_bytes as b, tests.workbooks as w"
    code = f"{imports}; sys.stdout.buffer.write({expression})"
    with open(name, "wb") as file:
        subprocess.run([sys.executable, "-c", code], stdout=file, cwd=ROOT, check=True)
    return name


def measure_workbooks():
    for kind, member, head in (
        ("xlsx", "xl/worksheets/sheet1.xml", b"<worksheet><sheetData>"),
        ("ods", "content.xml", b"<office:document-content>"),
    ):
        name, base = f"a.{kind}", SEEDS / f"spots.{kind}"
        measure(f".{kind} that unpacks to 3 GiB", packed(name, 3072, member, head, base))
        hidden = understated(packed(name, 3072, member, head, base), member)
        measure(f".{kind} that unpacks to 3 GiB and says 1 kB", hidden, causes=("limit", "damaged"))
        measure(f".{kind} with a cell in XFD1048576", made_by_tests(name, f"w.stray_{kind}()"))
    measure(".xlsx with a cell in CQ1048576", made_by_tests("a.xlsx", "w.stray_xlsx(column=95)"))
    measure(".xlsx with 3 GB of one shared text", made_by_tests("a.xlsx", "w.echoing_xlsx()"))
    measure(".xls of 3 GiB", sparse("a.xls", (SEEDS / "spots.xls").read_bytes(), 3072 * MIB))
    measure(".xls with a cell in IV65536", shutil.copy(SEEDS / "stray.xls", "a.xls"))
    measure("Zipped shapefile that unpacks to 3 GiB", packed("a.zip", 3072, "a.shp", b""))


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))


def measure(label, path, endless=b"", causes=("limit", "refused")):
    command = [sys.executable, "-m", "admconv", "convert", path, "out.gpx"]
    started = time.perf_counter()
    process = subprocess.Popen(
        command, bufsize=0, stdin=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=cap_memory
    )
    try:
        while endless:
            process.stdin.write(endless)
    except BrokenPipeError:
        pass
    message = process.stderr.read().decode().strip()
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 1 or not any(cause in message for cause in causes):
        sys.exit(f"{label} was not refused for a limit: {message}")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(f"| {label} | {time.perf_counter() - started:.1f} s | {megabytes:.0f} MB |", flush=True)
    if path != "-":
        os.unlink(path)


def main():
    print("| Input | Refused in | Peak memory |\n|---|---|---|")
    measure("5 GiB file", sparse("a.gpx", b"<gpx>", 5000 * MIB))
    measure("1 GiB ADM", sparse("a.adm", bytes(16) + b"DSKIMG", 1024 * MIB))
    empty_tracks = "b.tracks([({}, [])] * 60_000, heading=[(301, 1)])"
    measure("60,000 tracks in an ADM", made_by_tests("a.trk", empty_tracks))
    measure("KMZ that unpacks to 3 GiB", packed("a.kmz", 3072))
    measure("KMZ packed 1,000 to 1", packed("a.kmz", 500))
    measure_workbooks()
    for label, head in (
        ("GPX name", b'<gpx><wpt lat="1" lon="1"><name>'),
        ("GPX attribute", b'<gpx><wpt lat="'),
        ("KML coordinate", b"<kml><Placemark><Point><coordinates>"),
        ("GeoJSON text", b'{"type":"'),
        ("CSV cell", b"lat,lon,name\n1,2,"),
    ):
        measure(f"1 GiB in one {label}", repeated("a.txt", head, TEXT, 1024))
    measure("100 million levels of XML", repeated("a.kml", b"<kml>", b"<a>" * 10**6, 100))
    measure("100 million levels of JSON", repeated("a.json", b'{"a":', b"[" * 10**6, 100))
    measure("XML entities", repeated("a.gpx", b'<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', b"", 0))
    measure("Endless binary data in a pipe", "-", ZEROS)
    measure("One endless text in a pipe", "-", TEXT)
    measure("Endless rows in a pipe", "-", b"1.5,2.5\n" * (MIB // 8))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
        os.chdir(os.path.dirname(folder))
