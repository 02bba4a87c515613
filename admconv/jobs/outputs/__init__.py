"""From data to a file, with nothing destroyed."""
