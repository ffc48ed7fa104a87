"""Reading users' networks into graph-tool graphs."""
