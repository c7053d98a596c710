"""Networks, transport tables and matrix games."""
