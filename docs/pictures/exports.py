"""Pages of the printed plans. Needs `pdftoppm`, from Poppler."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image

import packviz

INSTANCES = Path(__file__).parents[2] / "instances"


def make(folder: Path) -> None:
    for name, example, page in (("cutting", "bookcase", "2"), ("loading", "delivery-round", "4")):
        picture = folder / f"export-{name}.png"
        with tempfile.TemporaryDirectory() as scratch:
            plan = Path(scratch) / "plan.pdf"
            packviz.solve(packviz.read(INSTANCES / f"{example}.json"), time=1).save(plan)
            options = ["-png", "-singlefile", "-r", "80", "-f", page, "-l", page]
            subprocess.run(["pdftoppm", *options, plan, picture.with_suffix("")], check=True)
        Image.open(picture).quantize(96, Image.Quantize.FASTOCTREE).save(picture, optimize=True)
