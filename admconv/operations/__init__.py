"""Functions from user data to user data. None changes its argument."""
