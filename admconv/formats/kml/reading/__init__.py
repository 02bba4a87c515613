"""The steps from KML's text to user data, which `reader` puts together."""
