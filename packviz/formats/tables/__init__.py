"""Rows of cells, from delimited text or from a workbook, before anything is known of their meaning."""
