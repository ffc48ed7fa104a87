"""Graphs with hubs: branching on the heaviest vertices."""
