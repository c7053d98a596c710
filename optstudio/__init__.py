"""OptStudio: explore optimization problems.

The public API is exactly what `__all__` lists. Every submodule is private.
"""

from optstudio.api import InputError, load, methods, parse, solve, steps

__version__ = "0.1.0"
__all__ = ["InputError", "load", "methods", "parse", "solve", "steps"]
