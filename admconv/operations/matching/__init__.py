"""Knows a place or a line again in another file. Merging and comparing both stand on it."""
