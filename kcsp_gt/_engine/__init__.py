"""The engine, which bounds and then searches, and the questions put to it."""
