"""The instance being edited, and the panel that edits it."""

from packviz.ui.editing.document import Document
from packviz.ui.editing.edits import new_instance
from packviz.ui.editing.job_panel import JobPanel

__all__ = ["Document", "JobPanel", "new_instance"]
