"""The one place each for decoding text and reading a coordinate, a time or a quantity."""
