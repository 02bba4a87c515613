"""From a command's arguments to its data."""
