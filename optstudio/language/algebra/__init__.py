"""Algebraic problems: tokens, then a syntax tree, then a Program."""
