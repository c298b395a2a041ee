"""MARC records to and from bytes."""
