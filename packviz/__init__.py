"""Solve rectangle packing and container loading problems, and watch every decision."""
