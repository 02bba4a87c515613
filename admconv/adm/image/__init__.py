"""The disk image: its header, its directory, and the subfiles in its blocks."""
