"""The check for integer linear programs."""
