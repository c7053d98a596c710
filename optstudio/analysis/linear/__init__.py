"""Analyses of linear programs: duality, sensitivity, the optimal face and redundancy."""
