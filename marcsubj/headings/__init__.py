"""Subject headings: notation, combining, checking and agency profiles."""
