"""Methods for smooth functions without constraints."""
