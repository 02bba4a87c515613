"""Which columns hold a position (`find`), and how they become degrees (`read`)."""
