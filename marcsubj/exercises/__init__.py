"""Training exercises: a course, marking with reasons, generated practice, and classes."""
