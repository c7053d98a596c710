"""What a problem is: expressions, the problem kinds, their class and their derivatives."""
