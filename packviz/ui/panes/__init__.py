"""The one to four panes that show the layouts."""
