"""Location problems: on the plane, and among candidates."""
