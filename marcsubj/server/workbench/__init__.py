"""The Build page. Only `pages` knows about requests."""
