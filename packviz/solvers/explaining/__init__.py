"""Questions put to a finished layout: why each step was taken, and what another move would lead to."""
