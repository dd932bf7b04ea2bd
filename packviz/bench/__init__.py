"""Campaigns, generators, the bundled examples and the public data sets."""
