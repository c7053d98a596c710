"""What the window shows, apart from how: the document, the run, the cursor, the pins."""
