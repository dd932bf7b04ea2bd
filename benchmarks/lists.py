"""Times the reading of three lists of 100,000 rows, in seconds of processor time.

    python benchmarks/lists.py [OTHER_CHECKOUT]

With another checkout, the two take turns, and the ratio of their best times is printed too.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROWS, ROUNDS = 100_000, 2
TIMER = """
import sys, time, packviz
packviz.read(sys.argv[1], containers=sys.argv[3])  # a short list, so that imports are not timed
start = time.process_time()
packviz.read(sys.argv[2], containers=sys.argv[3])
print(time.process_time() - start)
"""


def lists():
    """The name, the container, the header and a maker of rows for each list."""
    chance = random.Random(1)
    between, choice = chance.randint, chance.choice

    def plain(n):
        return f"Part {n},{between(100, 2000)},{between(50, 900)},{between(1, 5)}"

    def cut(n):
        board = f"{choice(['Oak', 'MDF', 'Birch ply'])},{choice([12, 18])},{choice(['yes', 'no'])}"
        return f"Part {n},{between(100, 2000)},{between(500, 9000) / 10},{between(1, 5)},{board}"

    def cargo(n):
        size = ",".join(str(between(10, 120)) for _ in range(3))
        return f"S-{n},Box {n % 500},{size},{between(1, 5)},{between(10, 900) / 10},{choice(['yes', 'no'])}"

    yield "plain", "2440x1220", "Name,Length,Width,Qty", plain
    yield "cut", "2440x1220", "Name,Length,Width,Qty,Material,Thickness,Grain", cut
    yield "cargo", "40hc", "SKU,Description,Length (cm),Width (cm),Height (cm),Qty,Weight (kg),This side up", cargo


def seconds(checkout, *arguments):
    command = [sys.executable, "-W", "ignore", "-c", TIMER, *arguments]
    return float(subprocess.check_output(command, cwd=checkout, env={**os.environ, "PYTHONPATH": str(checkout)}))


def main():
    checkouts = [Path(__file__).resolve().parents[1], *(Path(name).resolve() for name in sys.argv[1:2])]
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.csv"), Path(folder, "long.csv")
        for name, container, header, row in lists():
            lines = [header, *map(row, range(ROWS))]
            short.write_text("\n".join(lines[:20]))
            long.write_text("\n".join(lines))
            rounds = [[seconds(checkout, short, long, container) for checkout in checkouts] for _ in range(ROUNDS)]
            own, *other = map(min, zip(*rounds, strict=True))
            print(
                f"{name}: {own:.2f} s", *(f"against {time:.2f} s, {own / time:.2f} of it" for time in other), flush=True
            )


if __name__ == "__main__":
    main()
