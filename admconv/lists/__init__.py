"""The one reader of lists: rows of named cells, with or without a geometry.

A format hands a `grid.Grid` to `rows.read_grid`, or its records to `records.read_records`. Both
decide a plan for the whole table (`positions`, `fields`), tell it (`tell`), and apply it a column
at a time. All header words are in `words`.
"""
