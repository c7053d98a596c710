"""Small problems to fill in, of the kinds that are tables rather than drawings."""

STARTERS = {
    "Transport Table": "transport\nsupply 30 20\ndemand 10 25 15\ncosts\n  8 6 3\n  2 5 7\n",
    "Assignment Table": "assignment\ncosts\n  4 1 3\n  2 0 5\n  3 2 2\n",
    "Payoff Table": "game\n  3 -1\n  -2 1\n",
    "Data to Fit": "fit y = a + b x\ndata x y\n  1 2.1\n  2 3.9\n  3 6.2\n  4 7.8\n",
}
