"""From open data to a city: its streets, its people and its feeds."""
