"""Why a point is optimal, or is not: the KKT conditions at a probe, and all KKT points."""
