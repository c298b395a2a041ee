"""Thesis metadata: reading many libraries' exports, mending, indexing, converting and publishing them."""
