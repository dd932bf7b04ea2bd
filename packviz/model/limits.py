"""The most that packviz accepts. docs/limits.md gives the reasons."""

from fractions import Fraction

MAX_FILE_BYTES = 64 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_NESTING = 32
MAX_PIECES = 1_000_000
MAX_ROWS = 250_000
MAX_CONTAINER_KINDS = 1_000
MAX_LENGTH = 10**9
MIN_LENGTH = Fraction(1, 10**9)
MAX_AMOUNT = 10**30
MAX_THREADS = 256
