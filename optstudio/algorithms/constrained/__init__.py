"""Methods for smooth problems with constraints. They show L = f + λ·g + μ·h, with g ≤ 0."""
