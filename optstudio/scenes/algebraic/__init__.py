"""The picture of an algebraic problem: a graph, a plane or a slice."""
