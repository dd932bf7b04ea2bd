"""Cut lists and cargo lists, as people save or paste them.

Sheets of cells are cut into tables (`tables`), whose columns get roles (`headings`, `mapping`). The rows become
records (`records`), and those become items and containers (`parts`). `reading` gathers it all into a `Preview`.
"""

from packviz.formats.lists.findings import Preview, Question, Skipped
from packviz.formats.lists.headings import ROLES
from packviz.formats.lists.reading import preview

__all__ = ["ROLES", "Preview", "Question", "Skipped", "preview"]
