"""The dialects of networks, transport tables and games."""
