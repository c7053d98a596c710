"""Methods for linear programs."""
