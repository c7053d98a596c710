"""Pictures and sheets of networks, transport tables and games."""
