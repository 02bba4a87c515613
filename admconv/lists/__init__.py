"""The one reader of lists: rows of named cells, with or without a geometry."""
