"""Cut lists and cargo lists, as people save or paste them.

1. `table_finding` cuts the worksheets into `tables`, and `content` tells what each column's cells look like.
2. Columns get roles: from the user and the headings (`headings`, `mapping`), and then from the cells themselves
   (`inference`, `counting`, `weights`), where `products` finds the columns that follow from others.
3. Rows are sorted (`row_kinds`), read (`cells`, `records`), and made into items and containers (`parts`).
4. `accounting` names each column that is left over.

`reading` runs the steps. Nothing is dropped or guessed in silence: each step writes to the `Findings`, and they end
in the `Preview`.
"""

from packviz.formats.lists.findings import LeftOutColumn, Preview, Question, Skipped
from packviz.formats.lists.headings import ROLES
from packviz.formats.lists.reading import Edits, preview

__all__ = ["ROLES", "Edits", "LeftOutColumn", "Preview", "Question", "Skipped", "preview"]
