"""From a file or the clipboard to an instance, by way of the picker and the import preview."""

from packviz.ui.importing.opening import FILE_FILTER, open_instance, paste_instance, pasted_items

__all__ = ["FILE_FILTER", "open_instance", "paste_instance", "pasted_items"]
