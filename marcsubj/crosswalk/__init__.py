"""Records in other metadata schemes."""
