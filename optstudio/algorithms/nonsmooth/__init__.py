"""Methods for functions with kinks, which work from subgradients."""
