"""Knows datums by their names and EPSG codes, without pyproj.

`DATUMS` are WGS 84 and those within about 2 m of it, whose positions are taken as they are. The old
datums, such as NAD27, may be hundreds of metres off, so a file that names one needs `--crs`.
"""

import re
from typing import NamedTuple

from admconv.base import catalogue
from admconv.base.report import Report


class Datum(NamedTuple):
    """A datum that can be taken as WGS 84."""

    name: str
    # The EPSG codes of its systems in degrees.
    codes: tuple[int, ...]
    # A pattern for how EPSG, Esri and people begin its name, after `letters_and_digits`.
    spellings: str


WGS84 = Datum("WGS 84", (4326, 4979), "wgs(19)?84|worldgeodeticsystem1984")
DATUMS = (
    WGS84,
    Datum(
        "NAD83",
        (4269, 4140, 4152, 4617, 4759, 6318, 6319, 6322, 6325, 6783),
        "nad(19)?83|northamerican(datum)?(of)?1983",
    ),
    Datum("ETRS89", (4258, 4937), "etr[sf](19)?89|europeanterrestrialreferencesystem1989"),
    Datum("GDA94", (4283, 4939), "gda(19)?94|geocentricdatumofaustralia1994"),
    Datum("GDA2020", (7844, 7843), "gda2020|geocentricdatumofaustralia2020"),
    Datum("NZGD2000", (4167, 4959), "nzgd2000|newzealandgeodeticdatum2000"),
    Datum("RGF93", (4171, 4965), "rgf(19)?93|reseaugeodesiquefrancais1993"),
    Datum("SWEREF99", (4619, 4977), "sweref99"),
    Datum("IRENET95", (4173,), "irenet95"),
    Datum("RDN2008", (6706,), "rdn2008|retedinamicanazionale2008"),
    Datum("REGCAN95", (4081,), "regcan95|redgeodesicadecanarias1995"),
    Datum("ISN93", (4659,), "isn(19)?93|islandsnet(work)?1993"),
    Datum("SIRGAS 2000", (4674,), "sirgas2000|sistemadereferenciageocentricoparalasamericas2000"),
    Datum("Hartebeesthoek94", (4148,), "hartebeesthoek(19)?94"),
    Datum("JGD2011", (6668,), "jgd2011|japanesegeodeticdatum2011"),
    Datum(
        "ITRF",
        (8997, 8998, 8999, 9000, 9990),
        r"(itrf|internationalterrestrialreferenceframe)20\d\d",
    ),
)

# How people write the name of each old datum, and the EPSG code of its system in degrees.
_OLD_DATUMS = {
    r"(?:NAD|North American(?: Datum)?(?: of)?)[ _-]?(?:19)?27": 4267,
    r"(?:ED|Europ\w+(?: Datum)?(?: of)?)[ _-]?(?:19)?50": 4230,
    r"OSGB[ _-]?(?:19)?36": 4277,
    r"AGD[ _-]?(?:19)?66": 4202,
    r"AGD[ _-]?(?:19)?84": 4203,
    r"NZGD[ _-]?(?:19)?49": 4272,
    r"PSAD[ _-]?(?:19)?56": 4248,
    r"SAD[ _-]?(?:19)?69": 4618,
    r"Roma[ _-]?(?:19)?40|Monte Mario": 4265,
    r"RT[ _-]?90": 4124,
    r"Datum[ _-]?73": 4274,
    r"KKJ": 4123,
    r"NTF": 4275,
    r"DHDN|Potsdam[ -]?Datum": 4314,
    r"Pulkovo": 4284,
    r"Tokyo Datum": 4301,
    r"C[oó]rrego Alegre": 4225,
}


def datum_numbered(code: int) -> Datum | None:
    """Return the one of `DATUMS` that has this EPSG code, or None."""
    return next((datum for datum in DATUMS if code in datum.codes), None)


def datum_named(name: str, is_whole: bool = False) -> Datum | None:
    """Return the one of `DATUMS` that a name starts with, or None.

    `D_North_American_1983_HARN` gives NAD83, as what follows only names a realisation of it. With
    `is_whole` nothing may follow. That is for the name of a reference system, which may go on with
    a projection: `NAD83 / UTM zone 17N`.
    """
    # Esri puts `D_` before a datum's name, and `GCS_` before a system's.
    plain = letters_and_digits(re.sub("(?i)^(D|GCS)[_ ]", "", name))
    matches = re.fullmatch if is_whole else re.match
    return next((datum for datum in DATUMS if matches(datum.spellings, plain)), None)


def letters_and_digits(name: str) -> str:
    """Return a name in the form in which names are compared: `WGS_84` gives `wgs84`."""
    return re.sub("[^a-z0-9]", "", name.lower())


def report_datum(datum: Datum, report: Report) -> None:
    """Tell the user that a datum was taken as WGS 84, unless it is WGS 84 itself."""
    if datum is not WGS84:
        report.add(catalogue.DATUM_AS_WGS84, datum=datum.name)


def old_datum(text: str) -> tuple[str, int] | None:
    """Return the old datum that a text names, as written there and as an EPSG code, or None.

    `Latitude (NAD 27)` gives `("NAD 27", 4267)`.
    """
    for pattern, code in _OLD_DATUMS.items():
        if found := re.search(rf"(?i)(?<![a-z])(?:{pattern})(?![a-z\d])", text):
            return found[0], code
    return None
