"""Datums that lists name, and that lie tens to hundreds of metres from WGS 84."""

import re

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
