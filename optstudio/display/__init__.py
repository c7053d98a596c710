"""The vocabulary in which steps, analyses and scenes describe what is to be shown."""
