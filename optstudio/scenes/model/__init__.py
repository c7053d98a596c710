"""A model that is too large for a picture: its pattern of entries, and its values."""
