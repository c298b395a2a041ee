"""What every part stands on: errors, messages, safe output, stores and caches."""
