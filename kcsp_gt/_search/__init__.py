"""Searching sources exactly, and keeping the best path so far."""
