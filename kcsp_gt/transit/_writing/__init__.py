"""From lines to pictures, web maps, GeoJSON and GTFS."""
