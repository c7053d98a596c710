"""The check for smooth problems with constraints: the KKT conditions, then curvature."""
