"""A search that shows itself: packviz open instances/lesson.json --plugin examples/look_ahead.py --solver rows"""

from packviz.plugin import Attempt, CodeLine, Move, Tried, solver

PSEUDOCODE = """
    while a piece fits:
      for each piece that is left:
        put it next in the row, and finish with the rest in order
      take the piece whose finish packs the most
"""


def in_rows(pieces, width, height, x=0, floor=0, top=0):
    """Yields each piece that fits, left to right and row upon row, with the position that it leaves."""
    for piece in pieces:
        across, up = max(piece.sizes)
        start, level = (x, floor) if x + across <= width else (0, top)
        if level + up <= height:
            x, floor, top = start + across, level, max(top, level + up)
            yield Move(piece, (start, level), (across, up)), (x, floor, top)


@solver("rows", pseudocode=PSEUDOCODE)
def rows(problem):
    """Rows, with each next piece chosen by looking ahead."""
    left, position = list(problem.pieces), ()
    while True:
        orders = ([piece, *left[:place], *left[place + 1 :]] for place, piece in enumerate(left))
        finishes = [finish for order in orders if (finish := list(in_rows(order, *problem.size, *position)))]
        if not finishes:
            return
        best = max(finishes, key=lambda finish: sum(move.piece.value for move, _ in finish))
        yield CodeLine(2, f"{len(finishes)} tried")
        yield CodeLine(4, best[0][0].piece.name)
        yield Tried([Attempt([move for move, _ in finish], kept=finish is best) for finish in finishes])
        move, position = best[0]
        left.remove(move.piece)
        yield move
