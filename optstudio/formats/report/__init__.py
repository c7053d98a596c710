"""The worked solution: its content, and that content as HTML and as LaTeX."""
