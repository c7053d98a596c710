"""Questions about a problem or its answer, each answered with a Detail."""
