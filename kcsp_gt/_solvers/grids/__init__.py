"""Stages for graphs in which shortest paths part and meet again at every step."""
