"""Spreadsheets and delimited text to and from rows."""
