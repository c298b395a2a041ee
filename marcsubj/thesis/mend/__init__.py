"""The checks and repairs of one thesis. `mender.py` runs them in order."""
