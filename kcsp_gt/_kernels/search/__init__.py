"""The exact search: layers, path extension, and the rules that prune it."""
