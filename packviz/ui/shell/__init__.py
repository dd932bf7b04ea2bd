"""The frame around the panes: commands, menus, the toolbar, and opening and saving files."""
