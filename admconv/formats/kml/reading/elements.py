"""What KML's elements and attributes are to us. A value that is not read or listed is reported."""

# How things are drawn, listed and flown to. What these hold is passed over with them.
PRESENTATION = {
    "visibility",
    "open",
    "balloonVisibility",
    "Region",
    "LookAt",
    "Camera",
    "Carousel",
    "View",
    "geomColor",
    "labelColor",
    "extrude",
    "tessellate",
    "drawOrder",
    "altitudeOffset",
    "interpolate",
    "angles",
}
# What a folder or a document says of itself. The model has no folders.
ABOUT_A_FOLDER = {
    "Snippet",
    "snippet",
    "styleUrl",
    "TimeSpan",
    "atom:author",
    "atom:link",
}
STYLES = {"Style", "StyleMap", "CascadingStyle"}
FOLDERS = {"kml", "Folder", "Document"}
GEOMETRIES = {
    "Point",
    "LineString",
    "LinearRing",
    "Polygon",
    "Track",
    "MultiTrack",
    "MultiGeometry",
}
# These hold HTML, which some programs do not escape.
HTML = {"description", "Snippet", "snippet"}

UNUSABLE = {
    "GroundOverlay": "image overlays",
    "ScreenOverlay": "image overlays",
    "PhotoOverlay": "image overlays",
    "Model": "3D models",
    "Tour": "tours",
}

# The attributes that are read, or that are only the markup's own bookkeeping.
_ANYWHERE = {"id", "targetId", "schemaLocation", "noNamespaceSchemaLocation", "space", "lang"}
_ATTRIBUTES = {
    "kml": {"hint", "version"},
    "Schema": {"name", "parent"},
    "SimpleField": {"name", "type"},
    "SimpleArrayField": {"name", "type"},
    "SchemaData": {"schemaUrl"},
    "Data": {"name"},
    "SimpleData": {"name"},
    "SimpleArrayData": {"name"},
    "Snippet": {"maxLines"},
    "snippet": {"maxLines"},
}

# GDAL copies these into the data of a file that it rewrites.
PRESENTATION_FIELDS = {"tessellate", "extrude", "visibility", "drawOrder", "altitudeMode"}


def local_name(name: str) -> str:
    return name.rpartition(" ")[2]


def tag_of(name: str, root_namespace: str) -> str:
    """The bare name for an element of KML or Google. Any other has a colon in it."""
    namespace, _, local = name.rpartition(" ")
    if namespace in ("", root_namespace) or "kml" in namespace.lower():
        return local
    return f"atom:{local}" if namespace.lower().endswith("/atom") else f":{local}"


def unknown_attributes(tag: str, attributes: dict[str, str]) -> list[str]:
    known = _ATTRIBUTES.get(tag, _ANYWHERE)
    if known.issuperset(attributes):
        return []
    names = [local_name(name) for name, value in attributes.items() if value.strip()]
    return [name for name in names if name not in known and name not in _ANYWHERE]
