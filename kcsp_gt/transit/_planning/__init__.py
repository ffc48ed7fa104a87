"""From a city to lines: corridors, trips and stops."""
