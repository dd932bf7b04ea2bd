"""Driving a solver: the run loop, the goals, the measure of work, and threads."""
