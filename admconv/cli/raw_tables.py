"""Shows the structure of an ADM file, for `inspect --raw`."""

from rich.console import Console

from admconv.base.report import counted
from admconv.cli.render import print_table
from admconv.jobs.describe import Json
from admconv.model import runs_of

_FIELD_AND_VALUE = ["Field", "Value"]


def show_raw(console: Console, raw: Json) -> None:
    rows = [[_words(name), str(value)] for name, value in (raw["header"] or {}).items()]
    print_table(console, "Header", _FIELD_AND_VALUE, rows)
    rows = [_directory_row(entry) for entry in raw["directory"]]
    print_table(console, "Directory", [">Offset", "Name", ">Size", ">Extent", "Blocks"], rows)
    for subfile in raw["subfiles"]:
        print_table(console, subfile["name"], _FIELD_AND_VALUE, _subfile_rows(subfile))
        if subfile["known"]:
            _show_tables(console, subfile)
            _show_records(console, subfile)


def _words(key: str) -> str:
    return key.replace("_", " ")


def _directory_row(entry: Json) -> list[str]:
    runs = runs_of(entry["blocks"])
    blocks = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    name = entry["name"] or "(directory)"
    return [str(entry["offset"]), name, str(entry["size"]), str(entry["extent"]), blocks]


def _subfile_rows(subfile: Json) -> list[list[str]]:
    size = subfile["size"]
    rows = [["file offset", str(subfile["file_offset"])], ["size", counted(size, "byte")]]
    if not subfile["known"]:
        cut = " ... (--points shows all)" if len(subfile["hex"]) < 2 * size else ""
        return [*rows, ["hex", subfile["hex"] + cut]]
    for key in ("type", "format_version", "record_count"):
        rows.append([_words(key), str(subfile[key])])
    for key in ("stored_checksum", "computed_checksum"):
        rows.append([_words(key), "none" if subfile[key] is None else f"{subfile[key]:#010x}"])
    return rows


def _show_tables(console: Console, subfile: Json) -> None:
    headers = [">Id", ">Offset", ">Width", "Meaning", "Type"]
    for table in subfile["tables"]:
        title = f"{subfile['name']}: {table['record']} table at offset {table['offset']}"
        rows = [
            [str(f["id"]), str(f["offset"]), str(f["width"]), f["name"] or "unknown", f["type"]]
            for f in table["fields"]
        ]
        print_table(console, f"{title}, records of {table['record_size']} bytes", headers, rows)


def _show_records(console: Console, subfile: Json) -> None:
    rows = []
    for record in subfile["records"]:
        fields = " ".join(f"{field['id']}={field['hex']}" for field in record["unknown_fields"])
        rows.append([str(record["offset"]), record["record"], fields])
    headers = [">Offset", "Record", "Unknown and internal fields (hex)"]
    print_table(console, f"{subfile['name']}: records", headers, rows)
