"""The pages of the exercises, for students and for teachers."""
