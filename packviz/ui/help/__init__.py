"""The About box, the glossary and the application's icon."""

from packviz.ui.help.about import app_icon, show_about
from packviz.ui.help.glossary import show_glossary

__all__ = ["app_icon", "show_about", "show_glossary"]
