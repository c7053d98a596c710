"""The methods: one file a method, one folder a family. Each is a generator of steps."""
