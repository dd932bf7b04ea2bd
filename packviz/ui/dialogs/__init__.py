"""What every dialog and panel shares: plain-text messages, file prompts, and work off the GUI thread."""
