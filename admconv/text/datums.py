"""WGS 84, and the datums that lie within about 2 m of it."""

import re
from typing import NamedTuple

from admconv.base import catalogue
from admconv.base.report import Report


class Datum(NamedTuple):
    name: str
    # The EPSG codes of its systems in degrees.
    codes: tuple[int, ...]
    # How EPSG, Esri and people begin its name, in small letters and digits alone.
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


def datum_numbered(code: int) -> Datum | None:
    return next((datum for datum in DATUMS if code in datum.codes), None)


def datum_named(name: str, is_whole: bool = False) -> Datum | None:
    """A datum's own name may go on with its realisation. A system's may with a projection."""
    plain = squeezed(re.sub("(?i)^(D|GCS)[_ ]", "", name))
    matches = re.fullmatch if is_whole else re.match
    return next((datum for datum in DATUMS if matches(datum.spellings, plain)), None)


def squeezed(name: str) -> str:
    return re.sub("[^a-z0-9]", "", name.lower())


def report_datum(datum: Datum, report: Report) -> None:
    if datum is not WGS84:
        report.add(catalogue.DATUM_AS_WGS84, datum=datum.name)


# With their EPSG codes.
_NAMES = {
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


def old_datum(text: str) -> tuple[str, int] | None:
    """The name that the text gives an old datum, and its EPSG code."""
    for pattern, code in _NAMES.items():
        if found := re.search(rf"(?i)(?<![a-z])(?:{pattern})(?![a-z\d])", text):
            return found[0], code
    return None
