"""Makes workbooks without the code under test: with openpyxl, by hand, and with LibreOffice."""

import io
import zipfile
from pathlib import Path

import openpyxl
import xlsxwriter

HEADER = ["Name", "Latitude", "Longitude"]
SPOTS = [HEADER, ["Reef", 27.5, -82.75], ["Wreck", 27.6, -82.8]]
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def members_of(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def book_of(**sheets):
    """A cell is a value, or a value and its number format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 1):
                value, code = cell if isinstance(cell, tuple) else (cell, None)
                written = sheet.cell(row, column, value)
                written.number_format = code or written.number_format
    return book


def xlsx(**sheets):
    return saved(book_of(**sheets))


def xlsx_with_results(rows):
    """A cell is a value, or a formula and the result that is stored for it."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    sheet.write_formula(row, column, cell[0], value=cell[1])
                else:
                    sheet.write(row, column, cell)
    return buffer.getvalue()


def ods_row(cells):
    kinds = {str: 'string"', float: 'float" office:value="{}"'}
    return "<table:table-row>{}</table:table-row>".format(
        "".join(
            f'<table:table-cell office:value-type="{kinds[type(cell)].format(cell)}>'
            f"<text:p>{cell}</text:p></table:table-cell>"
            for cell in cells
        )
    )


def ods_members(rows, more=""):
    spaces = " ".join(
        f'xmlns:{name}="{_OFFICE}:{name}:1.0"' for name in ("office", "table", "text")
    )
    return {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Spots">{"".join(map(ods_row, rows))}{more}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>",
    }


def stray_ods():
    far = (
        '<table:table-row table:number-rows-repeated="1048572"><table:table-cell/></table:table-row>'
        '<table:table-row><table:table-cell table:number-columns-repeated="16383"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    return zipped(ods_members(SPOTS, far))


def stray_xlsx(row=1_048_576, column=16_384):
    book = book_of(Spots=SPOTS)
    book["Spots"].cell(row, column, "x")
    return saved(book)


def echoing_xlsx():
    """The file holds a long text once, and 100,000 cells share it."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row in range(10_000):
            sheet.write_row(row, 0, ["x" * 32_000] * 10)
    return buffer.getvalue()


def saved_again(program, extension, *paths):
    """By LibreOffice, into the folder `again`. Its profile is the test's own."""
    profile = f"-env:UserInstallation={Path('profile').resolve().as_uri()}"
    program(
        "soffice", profile, "--headless", "--convert-to", extension, "--outdir", "again", *paths
    )
    return [Path("again", f"{Path(path).stem}.{extension}") for path in paths]
