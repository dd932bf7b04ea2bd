"""Remakes the pictures in docs/images: `python -m docs.pictures [MODULE]...`. The window's need a display."""

import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
IMAGES = HERE.parent / "images"


def main(wanted):
    names = [module.name for module in pkgutil.iter_modules([str(HERE)]) if not module.name.startswith("_")]
    if unknown := set(wanted) - set(names):
        sys.exit(f"There is no module {', '.join(sorted(unknown))}; there are: {', '.join(names)}")
    IMAGES.mkdir(exist_ok=True)
    if len(wanted) == 1:
        print(f"Making the pictures of {wanted[0]}", flush=True)
        importlib.import_module(f"{__package__}.{wanted[0]}").make(IMAGES)
        return
    # A process has one Qt application, and exports and the window start different kinds.
    for name in wanted or names:
        subprocess.run([sys.executable, "-m", __package__, name], cwd=HERE.parents[1], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
