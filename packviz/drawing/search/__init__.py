"""One round of a search as a picture, the same in the window and in an exported figure."""
