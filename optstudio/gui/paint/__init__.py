"""Marks to pixels, with a plain QPainter, so that screen and export show the same picture."""
