"""Checks of location problems."""
