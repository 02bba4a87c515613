"""ESRI shapefiles, loose or zipped."""
