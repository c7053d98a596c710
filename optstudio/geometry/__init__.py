"""Polygons, polytopes, contours and hulls."""
