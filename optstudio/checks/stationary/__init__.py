"""The parts of the check for smooth functions without constraints."""
