"""What the engines do to a finished 3D load: put it in loading order, and balance it."""
