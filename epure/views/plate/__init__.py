"""The plate of an épure."""
