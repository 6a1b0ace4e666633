"""Shared numerics of the dengue book."""
