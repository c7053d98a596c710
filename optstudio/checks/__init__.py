"""The independent check. It sees the problem and a claim, and shares no code with the methods."""
