"""CSV: our own table, and the lists that people keep."""
