"""The rules behind `model.curvature`: what is known of each function, and how it composes."""
