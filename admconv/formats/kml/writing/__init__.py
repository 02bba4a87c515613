"""The parts of a KML document, which `writer` puts together."""
