"""What a 3D pane adds for a load that goes on the road."""

from packviz.ui.loads.strip import LoadStrip

__all__ = ["LoadStrip"]
