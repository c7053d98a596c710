"""Outside solvers, as methods under their own names."""
