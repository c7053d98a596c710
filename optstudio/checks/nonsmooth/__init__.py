"""The check for continuous problems with abs, min, max or norm."""
