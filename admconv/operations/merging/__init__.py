"""The parts of `merge`, one for each kind of data."""
