"""What the floating-point LP solvers share: scaling, stopping tests and evidence."""
