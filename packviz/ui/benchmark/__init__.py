"""The benchmark view: an experiment's tables, filling as its runs finish, and the way from a cell to its replay."""
