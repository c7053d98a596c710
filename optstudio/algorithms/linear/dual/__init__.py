"""The methods that keep the prices feasible: the dual and the primal-dual simplex."""
