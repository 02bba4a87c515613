"""ADM's ranges, and its spellings of "no value"."""

MAX_LATITUDE_UNITS = 2**30
NO_FLOAT = 0x69045951
NO_TIME = 0xFFFFFFFF
EPOCH = 631_065_600  # 1989-12-31 00:00 UTC in Unix time
FIRST_TIME = EPOCH + 1
LAST_TIME = EPOCH + NO_TIME - 1
