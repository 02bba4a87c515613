"""GPX, with the extensions that marine plotters use."""

GPX = "http://www.topografix.com/GPX/1/1"
GPXX = "http://www.garmin.com/xmlschemas/GpxExtensions/v3"
GPXTPX = "http://www.garmin.com/xmlschemas/TrackPointExtension/v1"
# For the little that Garmin's extensions have no place for.
ADMCONV = "urn:admconv:gpx:1"

CREATOR = "admconv"
