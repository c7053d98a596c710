"""Files: problems in other notations, sessions and reports."""
