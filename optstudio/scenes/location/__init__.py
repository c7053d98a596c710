"""Location problems as a picture to draw on."""
