"""The formats of the public benchmark sets, one module each."""
