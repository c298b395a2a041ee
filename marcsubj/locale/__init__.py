"""Message catalogues: for each language, JSON files that map English messages to it."""
