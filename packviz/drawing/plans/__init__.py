"""Plans to print and take to the saw or the loading bay."""
