"""Work that outlasts a request. `kinds.py` says how to add a kind of it."""
