"""Checks for flows, paths, transport plans and games. All are exact where the claim is."""
