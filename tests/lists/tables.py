"""Lays known places out as the tables that people make. It shares no code with the reader."""

import csv
import io
import random
from dataclasses import dataclass

# Name, latitude, longitude, depth, degrees, minutes, seconds; then north, south, east, west.
LANGUAGES = [
    ("Name Latitude Longitude Depth Degrees Minutes Seconds North South East West", "NSEW"),
    ("Mark Lat Long Depth Deg Min Sec N S E W", "NSEW"),
    ("Bezeichnung Breite Länge Tiefe Grad Minuten Sekunden Nord Süd Ost West", "NSOW"),
    ("Naam Breedtegraad Lengtegraad Diepte Graden Minuten Seconden Noord Zuid Oost West", "NZOW"),
    ("Nom Latitude Longitude Profondeur Degrés Minutes Secondes Nord Sud Est Ouest", "NSEO"),
    ("Nombre Latitud Longitud Profundidad Grados Minutos Segundos Norte Sur Este Oeste", "NSEO"),
    ("Nome Latitude Longitude Profundidade Graus Minutos Segundos Norte Sul Leste Oeste", "NSLO"),
    ("Nome Latitudine Longitudine Profondità Gradi Primi Secondi Nord Sud Est Ovest", "NSEO"),
    ("Namn Latitud Longitud Djup Grader Minuter Sekunder Nord Syd Öst Väst", "NSEV"),
    ("Navn Breddegrad Lengdegrad Dybde Grader Minutter Sekunder Nord Sør Øst Vest", "NSØV"),
    ("Navn Breddegrad Længdegrad Dybde Grader Minutter Sekunder Nord Syd Øst Vest", "NSØV"),
    ("Nimi Leveysaste Pituusaste Syvyys Aste Minuutit Sekunnit Pohjoinen Etelä Itä Länsi", "NSEW"),
]
UNITS = {"m": 1, "Meters": 1, "ft": 0.3048, "Feet": 0.3048, "fathoms": 1.8288, "fm": 1.8288}
NAMES = ["Gull", "Black", "Long", "North", "Old", "Seal", "Bell", "Cod", "Outer", "Middle"]
SPARE = {
    "Year": lambda rng: str(rng.randrange(1950, 2024)),
    "Count": lambda rng: str(rng.randrange(60)),
    "Length (ft)": lambda rng: f"{rng.uniform(10, 59):.1f}",
    "County": lambda rng: rng.choice(["Lee", "Bay"]),
    "Found": lambda rng: rng.choice("YN"),
}


@dataclass
class Place:
    name: str
    latitude: float
    longitude: float
    depth: float


@dataclass
class Field:
    top: str
    bottom: str
    cells: list


class Layout:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        words, self.letters = rng.choice(LANGUAGES)
        self.words = words.split()
        self.separator = rng.choice(",;\t|")
        self.mark = rng.choice(".,") if self.separator != "," else "."
        self.notation = rng.choice(["dd", "ddm", "dms", "thousandths"])
        self.arrangement = rng.choice(["cell", "cell", "named", "merged", "repeated", "two rows"])
        self.signs = rng.choice(["minus", "before", "after", "column", "header", "none"])
        if self.notation == "dd":
            self.arrangement = "cell"
            # Unsigned decimal degrees are east by right.
            self.signs = self.signs.replace("none", "minus")
        self.places = self._places(rng.choice([1, 2, 3, 12]))

    def _places(self, count):
        rng = self.rng
        y, x = rng.choice([-1, 1]), rng.choice([-1, 1])
        centre = rng.choice([0, 5, 27, 54]), rng.choice([0, 4, 45, 82, 151])
        step = {"dd": 100_000, "dms": 3600}.get(self.notation, 60_000)
        return [
            Place(
                f"{rng.choice(NAMES)} Rock {number}",
                y * (centre[0] + rng.randrange(1, 2 * step) / step),
                x * (centre[1] + rng.randrange(1, 2 * step) / step),
                rng.randrange(1, 600) / 10,
            )
            for number in range(count)
        ]

    def _number(self, value, decimals):
        return f"{value:.{decimals}f}".replace(".", self.mark)

    def _parts(self, degrees):
        if self.notation == "dd":
            return [self._number(degrees, 5)]
        if self.notation == "dms":
            minutes, seconds = divmod(round(degrees * 3600), 60)
            return [str(minutes // 60), f"{minutes % 60:02}", f"{seconds:02}"]
        whole, thousandths = divmod(round(degrees * 60_000), 60_000)
        if self.notation == "ddm":
            return [str(whole), self._number(thousandths / 1000, 3)]
        return [str(whole), f"{thousandths // 1000:02}", f"{thousandths % 1000:03}"]

    def _coordinate(self, axis, values, marks):
        title = self.words[1 + axis]
        letters = [self.letters[2 * axis + (value < 0)] for value in values]
        rows = [self._parts(abs(value)) for value in values]
        if self.arrangement == "cell":
            rows = [
                ["".join(map("".join, zip(row, marks, strict=False))).strip(" -")] for row in rows
            ]
        for row, value, letter in zip(rows, values, letters, strict=True):
            if self.signs == "minus" and value < 0:
                row[0] = f"-{row[0]}"
            elif self.signs == "before":
                row[0] = f"{letter}{row[0]}"
            elif self.signs == "after":
                row[-1] = f"{row[-1]} {letter}"
            elif self.signs == "column":
                row.append(letter)
        if self.signs == "header":
            title = f"{title} ({self.words[7 + 2 * axis + (values[0] < 0)]})"
        fields = []
        for index, cells in enumerate(zip(*rows, strict=True)):
            is_letter = self.signs == "column" and index == len(rows[0]) - 1
            is_plain = is_letter or (self.notation == "thousandths" and index == 2)
            part = "" if is_plain or self.arrangement == "cell" else self.words[4 + index]
            top = title if index == 0 or self.arrangement == "repeated" else ""
            if self.arrangement == "named" and part:
                top = f"{title} {part}"
            fields.append(Field(top, part if self.arrangement == "two rows" else "", cells))
        return fields

    def _depth(self):
        rng, title = self.rng, self.words[3]
        where = rng.choice(["header", "cell", "column", "none"])
        units = [rng.choice(list(UNITS))] * len(self.places)
        if where in ("cell", "column"):
            units = [rng.choice(list(UNITS)) for _ in units]
        cells = [self._number(place.depth, 1) for place in self.places]
        for place, unit in zip(self.places, units, strict=True):
            place.depth *= UNITS[unit]
        if where == "cell":
            cells = [f"{cell} {unit}" for cell, unit in zip(cells, units, strict=True)]
        if where == "column":
            return [Field(title, "", cells), Field(rng.choice(["Unit", "Measured as"]), "", units)]
        if where == "header" and self.arrangement == "two rows":
            return [Field(title, units[0], cells)]
        return [Field(f"{title} ({units[0]})" if where == "header" else title, "", cells)]

    def text(self):
        rng, places = self.rng, self.places
        marks = rng.choice([("°", "'", '"'), (" ", " ", " "), ("° ", "′ ", "″"), ("-", "-", "-")])
        groups = [
            [Field(self.words[0], "", [place.name for place in places])],
            self._coordinate(0, [place.latitude for place in places], marks),
            self._coordinate(1, [place.longitude for place in places], marks),
            self._depth(),
        ]
        for title in rng.sample(list(SPARE), rng.randrange(3)):
            groups.append([Field(title, "", [SPARE[title](rng) for _ in places])])
        if rng.random() < 0.7:
            rng.shuffle(groups)
        fields = [field for group in groups for field in group]
        rows = [["Club marks"], [], ["Revised 2024", "by the committee"]][
            : rng.choice([0, 0, 2, 3])
        ]
        rows.append([field.top for field in fields])
        if self.arrangement == "two rows":
            rows.append([field.bottom for field in fields])
        rows += zip(*(field.cells for field in fields), strict=True)
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=self.separator).writerows(rows)
        return buffer.getvalue()
