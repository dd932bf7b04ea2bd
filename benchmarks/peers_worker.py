"""The other solvers, in their own Python: one JSON request a line in, one JSON answer a line out.

An answer lists candidate plans. A plan is a list of containers, each a list of [item, *corner, *size].
"""

import itertools
import json
import os
import sys
import time


def packingsolver(job):
    from packingsolver import Objective, box, rectangle, rectangleguillotine

    solid = len(job["size"]) == 3
    module = box if solid else rectangleguillotine if job["guillotine"] else rectangle
    builder = module.InstanceBuilder()
    goals = {"fill": Objective.Knapsack, "strip": Objective.OpenDimensionY, "bins": Objective.BinPacking}
    builder.set_objective(goals[job["goal"]])
    builder.add_bin_type(*job["size"], copies=sum(i["count"] for i in job["items"]) if job["goal"] == "bins" else 1)
    if job["guillotine"]:
        builder.set_number_of_stages_unlimited()
        builder.set_cut_type(module.CutType.NonExact)
        builder.set_first_stage_orientation(module.CutOrientation.Any)
    for item in job["items"]:
        if solid:
            turns = {"rotations": [box.Rotation[order.upper()] for order in item["orientations"]]}
        else:
            turns = {"oriented": "yx" not in item["orientations"]}
        worth = {"profit": item["value"]} if job["goal"] == "fill" else {}
        builder.add_item_type(*item["size"], copies=item["count"], **turns, **worth)
    parameters = module.OptimizeParameters()
    parameters.time_limit = job["seconds"]
    parameters.verbosity_level = 0
    solution = module.optimize(builder.build(), parameters).solution
    kinds = [solution.bin(index) for index in range(solution.number_of_different_bins())]
    return [[_packingsolver_boxes(job, kind) for kind in kinds for _ in range(kind.copies)]]


def _packingsolver_boxes(job, container):
    if job["guillotine"]:
        pieces = [node for node in container.nodes if node.item_type_id >= 0 and node.d > 0]
        return [[node.item_type_id, node.l, node.b, node.r - node.l, node.t - node.b] for node in pieces]
    boxes = []
    for piece in container.items:
        size = job["items"][piece.item_type_id]["size"]
        if len(size) == 3:
            boxes.append([piece.item_type_id, piece.x, piece.y, piece.z, *_turned(size, piece.rotation.name.lower())])
        else:
            boxes.append([piece.item_type_id, piece.x, piece.y, *_turned(size, "yx" if piece.rotate else "xy")])
    return boxes


def _turned(size, order):
    return [size["xyz".index(axis)] for axis in order]


def rectpack(job):
    """It has no search, so it gets several of its rules and orders, while time lasts."""
    import rectpack as library

    if job["guillotine"]:
        rules, extra = (
            [library.GuillotineBssfSas, library.GuillotineBafMinas, library.GuillotineBssfMaxas],
            {"merge": 0},
        )
    elif job["goal"] == "strip":
        rules, extra = [library.MaxRectsBl, library.SkylineBlWm], {}
    else:
        rules, extra = [library.MaxRectsBssf, library.MaxRectsBaf, library.MaxRectsBl], {}
    plans, deadline = [], time.perf_counter() + job["seconds"]
    for order, rule in itertools.product([library.SORT_AREA, library.SORT_LSIDE, library.SORT_PERI], rules):
        turning = all("yx" in item["orientations"] for item in job["items"])
        packer = library.newPacker(pack_algo=rule, sort_algo=order, rotation=turning)
        packer.add_bin(*job["size"], count=float("inf") if job["goal"] == "bins" else 1, **extra)
        for index, item in enumerate(job["items"]):
            for _ in range(item["count"]):
                packer.add_rect(*item["size"], index)
        packer.pack()
        plans.append([[[r.rid, r.x, r.y, r.width, r.height] for r in sheet] for sheet in packer])
        if time.perf_counter() > deadline:
            break
    return plans


def py3dbp(job):
    """It has no time limit and no orientation rules. A forbidden orientation is made to look too large."""
    from py3dbp import Bin, Item, Packer

    class RuledItem(Item):
        def get_dimension(self):
            size = super().get_dimension()
            item = job["items"][self.name]
            allowed = any(size == _turned(item["size"], order) for order in item["orientations"])
            return size if allowed else [side + 1 for side in job["size"]]

    packer = Packer()
    packer.add_bin(Bin("container", *job["size"], 1))
    for index, item in enumerate(job["items"]):
        for _ in range(item["count"]):
            packer.add_item(RuledItem(index, *item["size"], 0))
    packer.pack(bigger_first=True, number_of_decimals=0)
    return [[[[i.name, *map(int, i.position), *map(int, i.get_dimension())] for i in packer.bins[0].items]]]


def serve():
    channel = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    solve = {"packingsolver": packingsolver, "rectpack": rectpack, "py3dbp": py3dbp}[sys.argv[1]]
    __import__(sys.argv[1])
    for line in sys.stdin:
        job, began = json.loads(line), time.perf_counter()
        try:
            answer = {"plans": solve(job), "seconds": time.perf_counter() - began}
        except Exception as error:
            answer = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(answer), file=channel, flush=True)


if __name__ == "__main__":
    serve()
