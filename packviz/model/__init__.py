"""Problems, layouts and the judge of both. Needs NumPy alone."""
