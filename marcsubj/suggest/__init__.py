"""Proposing headings and class numbers for a book."""
