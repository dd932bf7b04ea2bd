"""What the window shows, kept outside its widgets. Only `solving` and `errands` leave the GUI thread."""
