"""Has simplekml write one element at a time, whatever other threads are doing with it.

It keeps the document that it is writing, and whether to escape, in class attributes. We make no
`Kml`, so we set neither, and we give it only texts that are the same escaped or not. All that
reaches past its public interface is here.
"""

import re
from typing import Any

import simplekml

from admconv.base.memo import Memo
from admconv.text.xml_writing import xml_escape

# Its ids come from a global counter, and would differ from run to run.
_COUNTED_ID = re.compile(r' id="\d+"')


def markup(element: Any, id: str = "") -> str:
    """Return an element of simplekml as a line of XML, with no id but this one."""
    if id:
        element._id = id
    return "\n" + _COUNTED_ID.sub("", str(element)).replace("\0", "&").replace("\1", "'")


def _escaped(text: str) -> str:
    """Return a text escaped for XML, but with NUL for `&` and SOH for `'`, which `markup` undoes.

    That leaves simplekml nothing to escape. It would take `<![CDATA[` in a name for markup.
    """
    # What `xml_escape` does, which is slower on a text as full of markup as a balloon.
    text = text.replace("&", "\0amp;").replace("<", "\0lt;").replace(">", "\0gt;")
    text = text.replace('"', "\0quot;").replace("'", "\1")
    return text.replace("\r", "\0#13;").replace("\n", "\0#10;")


class PlacemarkMarkup:
    """Makes the XML of placemarks. It reuses simplekml's objects, which are slow to make."""

    def __init__(self) -> None:
        self._field = simplekml.Data()
        # Kinds, symbols and readings repeat, so the markup of each is made once.
        self._fields = Memo(self._field_markup)
        self._stamp = simplekml.TimeStamp()
        self._point = simplekml.Point()

    def _field_markup(self, field: tuple[str, str]) -> str:
        name, text = field
        self._field.name, self._field.value = name, xml_escape(text)
        return str(self._field)

    def point(self, coordinates: tuple[str, str, str]) -> Any:
        """Return a Point, which is good until the next call."""
        self._point.coords = [coordinates]
        return self._point

    def placemark(
        self, shape: Any, name: str, balloon: str, style: str, data: dict[str, str], time: str
    ) -> str:
        """Return the XML of a placemark. `shape` is one of simplekml's geometries."""
        placemark = shape.placemark
        placemark.name = _escaped(name) or None
        placemark.description = _escaped(balloon) or None
        placemark.styleurl = f"#{style}"
        self._stamp.when = time
        placemark.timestamp = self._stamp if time else None
        placemark.extendeddata.datas = list(map(self._fields.__getitem__, data.items()))
        return markup(placemark)
