"""The parts of `diff`, one for each kind of data."""
