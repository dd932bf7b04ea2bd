"""The transport, and the choice of a solver and its settings."""
