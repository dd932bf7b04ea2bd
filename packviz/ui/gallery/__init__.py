"""The start page: examples, recent files and the public benchmark sets."""

from packviz.ui.gallery.page import Gallery

__all__ = ["Gallery"]
