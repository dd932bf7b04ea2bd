"""The stored results from which the gallery draws its thumbnails. They go into the package, not the docs."""

from dataclasses import replace

from packviz.bench.examples import examples
from packviz.formats.native import results_json
from packviz.formats.read import read
from packviz.solvers.running.run import Run, rank


def make(folder):
    for example in examples():
        if example.published:
            continue  # its thumbnail is the paper's layout
        best = max((Run(read(example.path), solver).finish() for solver in example.solvers), key=rank)
        example.preview_path.write_bytes(results_json([replace(best, seconds=0.0)]))
