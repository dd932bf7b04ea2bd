"""A solver of your own: packviz open instances/strip.json --plugin examples/shelves.py --solver shelves"""

from packviz.plugin import Move, solver


@solver("shelves", guillotine=True, settings={"lay_flat": True})
def shelves(problem):
    """The tallest piece first, on the first shelf that has room."""
    width, height = problem.size
    choose = max if problem.settings["lay_flat"] else min
    waiting = [(choose(piece.sizes), piece) for piece in problem.pieces]
    waiting.sort(key=lambda entry: entry[0][1], reverse=True)
    ends, floors, top = [], [], 0
    for size, piece in waiting:
        shelf = next((index for index, end in enumerate(ends) if end + size[0] <= width), None)
        if shelf is not None:
            sentence = f"{piece.name} goes on shelf {shelf + 1}, the first with room."
        elif top + size[1] <= height:
            shelf, sentence = len(ends), f"No shelf has room for {piece.name}, so it starts a new one."
            ends.append(0)
            floors.append(top)
            top += size[1]
        else:
            continue
        yield Move(piece, (ends[shelf], floors[shelf]), size, sentence, {"shelves": len(ends)})
        ends[shelf] += size[0]
