"""Loads in 3D: one mesh builder, a camera, and the ways to draw the mesh."""
