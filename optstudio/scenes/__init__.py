"""Each kind of problem as a picture, and gestures on it as edits of the text. No Qt here."""
