"""The rules by which `merge`, `build` and `diff` recognise a place or a line in another file."""
