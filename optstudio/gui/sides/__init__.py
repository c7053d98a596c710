"""The panels that are always there: problem, method, result and timeline."""
