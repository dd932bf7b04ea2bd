"""`auto` and its engines. Each module or package here lists its solvers in `SOLVERS`."""
