"""Graphs as arrays: building, numbering, traversing and counting paths."""
