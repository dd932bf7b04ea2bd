"""What the window shows, kept outside its widgets. Only `solving` and `queries` leave the GUI thread."""
