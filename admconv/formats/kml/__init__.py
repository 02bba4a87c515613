"""KML and KMZ, as Google Earth uses them."""
