"""The colours of the sheet, after those of a paper chart."""

INK = "#22303a"
PALE_INK = "#5d6970"
GRID = "#7f98a5"
WATER = "#e2eff5"
LAND = "#f2e5be"
SHORE = "#857a5a"
RIVER = "#8fbcd6"
LAKE_SHORE = "#7a9db1"
FADED_LAND = "#f3efdf"
FADED_SHORE = "#bdb69d"
# Where it is not known what is land and what is water.
PAPER = "#f8f8f5"

ROUTE = "#12755a"
TRACK = "#24579f"
DANGER = "#bf2f26"
TEMPERATURE = "#c9602b"
NO_DEPTH = "#8f989f"
# From shallow water to deep.
DEPTHS = ("#e9a820", "#dd6b35", "#b5446e", "#684a9e", "#17346b")
