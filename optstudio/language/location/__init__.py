"""The text of location problems."""
