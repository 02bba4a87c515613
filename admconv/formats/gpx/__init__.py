"""GPX, with the extensions that marine plotters use."""

# The namespace of our extensions, for the little that Garmin's have no place for.
OUR_NAMESPACE = "urn:admconv:gpx:1"
CREATOR = "admconv"
