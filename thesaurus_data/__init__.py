"""The starter vocabulary (model-written; it is not CCT) and code tables."""
