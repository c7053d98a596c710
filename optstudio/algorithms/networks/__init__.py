"""Flows, paths, transport tables and games."""
