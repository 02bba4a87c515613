"""Values as plotters write them, for the short cuts that GPX and KML take past the XML parser.

No pattern made of these may have a possessive group: Python before 3.11.5 matches those wrongly.
"""

SPACE = r"[ \t\r\n]*+"
NUMBER = r"-?[0-9]{1,9}+(?:\.[0-9]{1,30}+)?"
ZULU_TIME = r"[0-9]{4}-[0-9-]{5}T[0-9]{2}:[0-9:]{5}(?:\.[0-9]{1,9})?Z"
