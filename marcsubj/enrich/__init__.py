"""Adding headings to a file of records."""
