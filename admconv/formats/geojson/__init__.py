"""GeoJSON (RFC 7946)."""

# The geojson library rounds to six decimals unless it is told otherwise. No float has this many.
ALL_DECIMALS = 400
