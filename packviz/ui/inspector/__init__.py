"""The right-hand panel: why this move was made, and what the result comes to."""
