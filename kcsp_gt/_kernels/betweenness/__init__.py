"""Counting shortest paths, and searching for the path that the most of them meet."""
