"""The export dialog."""

from packviz.ui.exporting.dialog import export_dialog

__all__ = ["export_dialog"]
