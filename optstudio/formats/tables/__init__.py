"""Tables (CSV, TSV, xlsx, a paste) of sites, data, costs or payoffs, turned into .opt text."""
