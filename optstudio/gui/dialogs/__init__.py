"""Windows of their own: the gallery, the table preview, help and new exercises."""
