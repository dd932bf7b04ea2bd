"""The 3D pane. Importing it loads no VTK; that happens in the background when a load is first shown."""

from packviz.ui.viewport.load_view import LoadView

__all__ = ["LoadView"]
