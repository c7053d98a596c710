"""Three dimensions as flat marks: a polytope, or the surface of a function of two variables."""
