import pytest

from admconv import ReadError
from admconv.base import limits
from admconv.text.encodings import CHUNK_SIZE
from tests.helpers import codes, gpx, kml, read

NAME = "Café ’x’"
DOCUMENTS = {
    "gpx": gpx(f'<wpt lat="1" lon="2"><name>{NAME}</name></wpt>'),
    "kml": kml(
        f"<Placemark><name>{NAME}</name><Point><coordinates>2,1</coordinates></Point></Placemark>"
    ),
    "geojson": f'{{"type":"Feature","properties":{{"name":"{NAME}"}},'
    '"geometry":{"type":"Point","coordinates":[2,1]}}',
    "csv": f"name,lat,lon\n{NAME},1,2\n",
}


def named(name):
    return gpx(f'<wpt lat="1" lon="2"><name>{name}</name></wpt>')


@pytest.mark.parametrize("format", DOCUMENTS)
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"]
)
def test_encodings(format, encoding):
    data = read(f"\r\n{DOCUMENTS[format]}".encode(encoding))
    assert data.waypoints[0].name == NAME
    assert ("encoding-assumed" in codes(data)) == (encoding == "cp1252")


@pytest.mark.parametrize("format", ["gpx", "kml"])
@pytest.mark.parametrize(
    ("declared", "actual", "warned"),
    [
        ("windows-1252", "cp1252", False),
        ("ISO-8859-1", "cp1252", False),
        ("UTF-16", "utf-16", False),
        ("UTF-16", "utf-8", False),
        ("UTF-8", "cp1252", True),
        ("GB18030", "gb18030", False),
    ],
)
def test_declared_encodings(format, declared, actual, warned):
    data = read(
        f'\n\n<?xml version="1.0" encoding="{declared}"?>{DOCUMENTS[format]}'.encode(actual)
    )
    assert (data.waypoints[0].name, bool(data.warnings)) == (NAME, warned)


def test_a_named_encoding_for_csv():
    content = "name,lat,lon\nРиф,1,2".encode("cp1251")
    assert read(content, encoding="cp1251").waypoints[0].name == "Риф"
    with pytest.raises(ReadError, match="byte 13: the text is not valid utf-8"):
        read(content, encoding="utf-8")


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("A & B", "A & B"),
        ("a\x1bb&#7;", "ab"),
        ("a&nbsp;b", "a\xa0b"),
        ("<![CDATA[&amp;]]>\x01&lt;", "&amp;<"),
    ],
)
def test_small_faults_in_xml_are_mended_and_reported(written, name):
    data = read(named(written))
    assert data.waypoints[0].name == name
    assert bool(data.warnings) == ("nbsp" not in written)


def test_a_character_or_reference_may_span_two_chunks():
    for shift in range(12):
        padding = " " * (CHUNK_SIZE - named("|").index("|") - shift)
        assert (
            read(named("é&amp;€ & ").replace("<wpt", padding + "<wpt")).waypoints[0].name
            == "é&€ & "
        )


def test_errors_name_the_line():
    with pytest.raises(ReadError, match="line 4: bad XML: mismatched tag"):
        read("\n\n" + gpx("\n<wpt lat='1' lon='2'></rte>"))
    with pytest.raises(ReadError, match="cut off"):
        read(named("A")[:-9])


@pytest.mark.parametrize(
    "declaration", ['<!ENTITY a "b">', '<!ENTITY a SYSTEM "note.txt">', '<!ENTITY % a "b">']
)
@pytest.mark.parametrize("format", ["gpx", "kml"])
def test_entity_declarations_are_refused(format, declaration):
    with pytest.raises(ReadError, match="entity"):
        read(f"<!DOCTYPE {format} [{declaration}]>{DOCUMENTS[format]}")


@pytest.mark.parametrize("format", DOCUMENTS)
def test_the_limit_on_one_text(format):
    longest = "x" * (limits.MAX_TEXT_LENGTH - 100)
    assert read(DOCUMENTS[format].replace(NAME, longest)).waypoints[0].name == longest
    with pytest.raises(ReadError, match="longer than the limit"):
        read(DOCUMENTS[format].replace(NAME, longest + "x" * 101))


@pytest.mark.parametrize("opening", ["<!--", '<a b="', "<![CDATA["])
def test_the_limit_holds_inside_markup(opening):
    with pytest.raises(ReadError, match="longer than the limit"):
        read(gpx(opening + "x" * 2 * limits.MAX_TEXT_LENGTH))


@pytest.mark.parametrize(
    "document",
    [
        gpx("<a>" * 300),
        gpx('<trk><trkseg><trkpt lat="1" lon="1">' + "<a>" * 300),
        kml("<Folder>" * 300),
        '{"a":' + "[" * 100_000,
    ],
    ids=["gpx", "track point", "kml", "geojson"],
)
def test_the_limit_on_nesting(document):
    with pytest.raises(ReadError, match="deeper than the limit"):
        read(document)


def test_brackets_in_a_json_text_are_no_nesting():
    name = '[{\\"\\\\' * 100_000
    assert len(read(DOCUMENTS["geojson"].replace(NAME, name)).waypoints[0].name) == 400_000
