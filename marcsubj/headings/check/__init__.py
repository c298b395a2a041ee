"""Auditing and repairing the subject fields of records."""
