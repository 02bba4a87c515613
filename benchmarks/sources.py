"""Writes made-up marks in the form that an extension names: python sources.py PATH COUNT"""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import data
import shapefile

import admconv

TITLES = ("Name", "Latitude", "Longitude", "Depth (m)", "Notes")
# GPSBabel's name for each format that it writes for us.
BY_GPSBABEL = {
    "usr": "lowranceusr,wversion=3",
    "hwr": "humminbird",
    "ht": "humminbird_ht",
    "gdb": "gdb,ver=3",
}


def rows(count):
    for mark in data.fishing_marks(count):
        yield mark.name, round(mark.latitude, 6), round(mark.longitude, 6), mark.depth, mark.notes


def write_csv(path, count):
    lines = [";".join(map(str, row)) for row in (TITLES, *rows(count))]
    path.write_text("\n".join(lines), encoding="utf-8")


def write_typed(path, count):
    lines = [
        f"{name} N{int(y)} {y % 1 * 60:06.3f} W{int(-x)} {-x % 1 * 60:06.3f} {depth} m"
        for name, y, x, depth, _ in rows(count)
    ]
    path.write_text("\n".join(lines), encoding="utf-8")


def write_json(path, count):
    records = [dict(zip(TITLES, row, strict=True)) for row in rows(count)]
    path.write_text(json.dumps(records), encoding="utf-8")


def write_shapefile(path, count):
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path, "w") as archive:
        with shapefile.Writer(f"{folder}/marks") as layer:
            layer.field("NAME", "C", 20)
            layer.field("DEPTH_M", "N", 8, 2)
            for name, y, x, depth, _ in rows(count):
                layer.point(x, y)
                layer.record(name, depth)
        for part in Path(folder).iterdir():
            archive.write(part, part.name)


def write_by_libreoffice(path, count):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, f"{path.stem}.csv")
        write_csv(table, count)
        command = ["soffice", f"-env:UserInstallation={Path(folder).as_uri()}", "--headless"]
        command += ["--infilter=CSV:59,34,76,1,,1033", "--convert-to", path.suffix[1:], table]
        subprocess.run(command, check=True, capture_output=True)


def write_by_gpsbabel(path, count):
    kind = path.suffix[1:]
    marks = list(data.fishing_marks(count)) if kind != "ht" else []
    for number, mark in enumerate(marks):
        mark.name = f"M{number}"
    tracks = list(data.tracks(count)) if kind != "hwr" else []
    source = path.with_suffix(".gpx")
    admconv.write(admconv.UserData(waypoints=marks, tracks=tracks), source)
    command = ["gpsbabel", "-w", "-t", "-i", "gpx", "-f", source, "-o", BY_GPSBABEL[kind]]
    subprocess.run([*command, "-F", path], check=True)


def write_fit(path, count):
    # The tests lay out FIT's bytes.
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    from tests import logs

    points = (point for track in data.tracks(count) for point in track)
    records = (logs.record(p.latitude, p.longitude, p.time.timestamp()) for p in points)
    path.write_bytes(logs.fit(*records))


def write_rtz(path, count):
    points = "".join(
        f'<waypoint name="{name}"><position lat="{y}" lon="{x}"/><leg speedMax="9"/></waypoint>'
        for name, y, x, _, _ in rows(count)
    )
    path.write_text(f"<route><routeInfo/><waypoints>{points}</waypoints></route>", encoding="utf-8")


def write_expedition(path, count):
    lines = ["!Boat,Utc,BSP,SeaTemp,Depth,Lat,Lon", "!boat,0,1,15,17,48,49"]
    for point in (point for track in data.tracks(count) for point in track):
        day = point.time.timestamp() / 86_400 + 25_569
        readings = f"15,{point.temperature:.2f},17,{point.depth or 0:.2f}"
        lines.append(
            f"0,{day:.6f},1,6.1,{readings},48,{point.latitude:.7f},49,{point.longitude:.7f}"
        )
    path.write_text("\n".join(lines), encoding="utf-8")


def write_adm(path, count):
    data.write_plotter(path, count // 10, count)


WRITERS = {
    "csv": write_csv,
    "txt": write_typed,
    "json": write_json,
    "zip": write_shapefile,
    "adm": write_adm,
    "nmea": data.write_nmea,
    "fit": write_fit,
    "rtz": write_rtz,
    "log": write_expedition,
    **dict.fromkeys(("xlsx", "ods", "xls"), write_by_libreoffice),
    **dict.fromkeys(BY_GPSBABEL, write_by_gpsbabel),
}

if __name__ == "__main__":
    target = Path(sys.argv[1])
    WRITERS[target.suffix[1:]](target, int(sys.argv[2]))
