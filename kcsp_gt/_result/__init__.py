"""The result, and the forms that it can give of itself."""
