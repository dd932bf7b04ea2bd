"""The published methods. Each module or package here lists its solvers in `SOLVERS`."""
