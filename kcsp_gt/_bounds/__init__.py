"""Bounding sources, so that few of them need the exact search."""
