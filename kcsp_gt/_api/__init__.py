"""The public functions that solve. They check, call the engine and report."""
