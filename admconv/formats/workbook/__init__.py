"""Workbooks: Excel's and OpenDocument's are read as lists, and .xlsx is written."""
