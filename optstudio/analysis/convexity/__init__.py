"""Is the problem convex? The rule that proves it, or the chord that refutes it."""
