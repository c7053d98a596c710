"""Runs: the driver that owns limits and counting, `auto`, and the checked result."""
