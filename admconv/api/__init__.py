"""The functions of the public API. The commands stand on the same jobs and operations."""
