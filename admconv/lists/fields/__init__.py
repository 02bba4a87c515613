"""Which columns hold a name, a depth and the rest (`find`), and their values (`read`)."""
