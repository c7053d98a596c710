"""Methods that place facilities."""
