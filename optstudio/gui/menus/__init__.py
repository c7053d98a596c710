"""Actions. Each module adds its own to the menus."""
