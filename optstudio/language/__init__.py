"""The .opt language: text to model and back."""
