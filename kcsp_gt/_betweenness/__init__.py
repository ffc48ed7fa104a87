"""The shortest path that the most shortest paths pass through."""
