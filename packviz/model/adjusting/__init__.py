"""Changing a finished plan by hand: the edits, where a piece snaps to, and what each rule says of the outcome."""
