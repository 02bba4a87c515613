"""The one reader of lists: rows of named cells, with or without a geometry.

A format hands over a `grid.Grid` to `rows.read_grid`, or its records to `records.read_records`.
Both decide a plan for the whole table (`find_*`, `notation`, `doubts`), tell it (`tell`), and apply
it a column at a time (`read_*`, `assemble`). All header words are in `words`.
"""
