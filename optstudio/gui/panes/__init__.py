"""The tabs of the window. Each registers itself, and says when it applies."""
