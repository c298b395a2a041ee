"""Concepts, their store, search, import and export."""
