"""The revised simplex method: in fractions when small, with a sparse LU when large."""
