"""Adjusting a finished plan by hand, in a dialog of its own."""

from packviz.ui.adjusting.command import adjust, can_adjust

__all__ = ["adjust", "can_adjust"]
