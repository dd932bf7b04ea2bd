"""Turning kernels into machine code, keeping it, and running them as plain Python until it is there."""
