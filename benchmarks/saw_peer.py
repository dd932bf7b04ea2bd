"""PackingSolver on one cutting job, for benchmarks/saw.py. It runs in a Python of its own, and needs no packviz.

The job comes on standard input, with kerf and trim folded into its sizes. The patterns go to standard output.
"""

import json
import sys

from packingsolver import Objective
from packingsolver import rectangleguillotine as guillotine


def solve(job):
    builder, pieces = guillotine.InstanceBuilder(), sum(count for _, count, _ in job["items"])
    builder.set_objective(Objective.BinPacking if len(job["sheets"]) == 1 else Objective.VariableSizedBinPacking)
    builder.set_number_of_stages(job["stages"])
    builder.set_cut_type(guillotine.CutType.NonExact)
    builder.set_first_stage_orientation(guillotine.CutOrientation.Any)
    for size, cost in job["sheets"]:
        builder.add_bin_type(*size, cost=cost, copies=pieces)
    for size, count, is_fixed in job["items"]:
        builder.add_item_type(*size, copies=count, oriented=is_fixed)
    parameters = guillotine.OptimizeParameters()
    parameters.time_limit, parameters.verbosity_level = job["seconds"], 0
    solution = guillotine.optimize(builder.build(), parameters).solution
    for sheet in map(solution.bin, range(solution.number_of_different_bins())):
        parts = (node for node in sheet.nodes if node.item_type_id >= 0 and node.d > 0)
        boxes = [[node.item_type_id, node.l, node.b, node.r - node.l, node.t - node.b] for node in parts]
        yield sheet.bin_type_id, sheet.copies, boxes


if __name__ == "__main__":
    print("\n" + json.dumps(list(solve(json.load(sys.stdin)))))
