"""Times the window: `python benchmarks/window.py [start|stalls|watching|scrub|leaks]...`, with a display."""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "instances"

# The real command, told to report when the window is up and when it has painted its first piece. The watch is set only
# as the command imports the window, since importing Qt any earlier slows down all the imports that follow it.
FIRST_STEP = """
import builtins, time
from packviz.cli import main
usual_import = builtins.__import__
def importing(name, *rest, **named):
    if name != "packviz.ui.app":
        return usual_import(name, *rest, **named)
    builtins.__import__ = usual_import
    module = usual_import(name, *rest, **named)
    watch()
    return module
def watch():
    from packviz.ui.panes import canvas
    from packviz.ui.window import MainWindow
    from PySide6.QtWidgets import QApplication
    marks, paint, show = {}, canvas.paint, MainWindow.show
    def shown(window):
        show(window)
        marks["window"] = time.time()
    def painted(painter, scene):
        paint(painter, scene)
        if scene.steps_done and "step" not in marks:
            marks["step"] = time.time()
            print(*marks.values(), flush=True)
            QApplication.exit()
    canvas.paint, MainWindow.show = painted, shown
builtins.__import__ = importing
main()
"""


def start(options):
    """From typing the command to the first animated step, with an empty kernel cache and then with a full one."""
    for example, solver in (("lesson", "a0"), ("mosaic", "auto")):
        with tempfile.TemporaryDirectory() as cache:
            for run in ("first run", *["later run"] * 3):
                command = [sys.executable, "-c", FIRST_STEP, "open", EXAMPLES / f"{example}.json", "--solver", solver]
                began = time.time()
                output = subprocess.check_output(command, env={**os.environ, "PACKVIZ_CACHE": cache}, timeout=300)
                window, step = (float(mark) - began for mark in output.split())
                print(f"{solver}, {run}: window after {window:.1f} s, first step after {step:.1f} s")


class Bench:
    """A window, and a watch on the longest time for which its event loop has not turned."""

    def __init__(self):
        from PySide6.QtCore import Qt, QTimer

        from packviz.solvers import registry
        from packviz.ui.app import Windows
        from packviz.ui.process import ProcessGuard, application
        from packviz.ui.state.preferences import Preferences

        application()
        registry.solvers()  # as the command line does, before the window appears
        self.windows = Windows(Preferences())
        self.window = self.windows.new()
        self.window.resize(1280, 720)
        self.session, self.playhead = self.window.session, self.window.state.playhead
        self.guard = ProcessGuard()
        self.timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self.timer.timeout.connect(self.beat)
        self.timer.start()
        self.forget()

    def __enter__(self):
        self.guard.__enter__()
        self.wait(seconds=0.5)
        return self

    def __exit__(self, *error):
        self.timer.stop()
        self.window.close()
        self.guard.__exit__(*error)

    def beat(self):
        now = time.perf_counter()
        self.longest, self.last = max(self.longest, now - self.last), now

    def forget(self):
        self.longest, self.last = 0.0, time.perf_counter()

    def wait(self, until=lambda: False, seconds=300.0, poll_ms=1):
        from PySide6.QtCore import QEventLoop, QTimer

        loop, poll, deadline = QEventLoop(), QTimer(), time.perf_counter() + seconds
        poll.timeout.connect(lambda: (until() or time.perf_counter() > deadline) and loop.quit())
        poll.start(poll_ms)
        loop.exec()
        poll.stop()

    def solve(self, instance, *solvers):
        from packviz.ui.state.request import RunRequest

        self.session.open(instance, [RunRequest(name, seed=seed) for seed, name in enumerate(solvers)])
        self.window.document.load(instance)

    def finish(self, poll_ms=1):
        self.wait(lambda: not self.session.busy, poll_ms=poll_ms)


def stalls(options):
    """The longest stall in three seconds of solving and playing, and the time from Stop to the end of the runs."""
    from packviz.bench import generate
    from packviz.ui.state.solving import Phase

    sheet, load = generate.sheet(200, (997, 991)).instance, generate.cargo(30, (587, 233, 220))
    cases = [
        ("one pane, a1", sheet, ["a1"]),
        ("one pane, auto", sheet, ["auto"]),
        ("four panes", replace(sheet, goal="strip"), ["a1", "llabf-ga", "caving-greedy", "auto"]),
        ("two 3D panes", load, ["cacd1", "auto"]),
    ]
    with Bench() as bench:
        for name, instance, solvers in cases:
            bench.solve(instance, *solvers)
            bench.wait(lambda: all(t.phase not in (Phase.LOADING, Phase.COMPILING) for t in bench.session.tracks))
            bench.wait(lambda: all(getattr(pane.view, "is_ready", True) for pane in bench.window.panes.panes))
            bench.wait(seconds=0.3)
            bench.session.run_all()
            bench.forget()
            bench.wait(seconds=3)
            running, began = sum(track.busy for track in bench.session.tracks), time.perf_counter()
            bench.window.commands.stop.trigger()
            bench.finish()
            stop = f"Stop ended {running} running after {1000 * (time.perf_counter() - began):.0f} ms"
            print(f"{name}: longest stall {1000 * bench.longest:.0f} ms; {stop}")


def watching(options):
    """What it costs a solver to be watched: its time or its fill in the window, beside the same alone."""
    from packviz.bench import generate
    from packviz.solvers.running.run import Run

    cases = [("a1", 50), ("a0", 1_000), ("bl", 10_000), ("llabf", 30_000), ("llabf", 100_000)]
    with Bench() as bench:
        bench.timer.stop()
        for solver, pieces in cases:
            instance = generate.sheet(pieces, (20_000, 12_000)).instance
            alone = Run(instance, solver).finish().seconds
            bench.solve(instance, solver)
            bench.finish(poll_ms=100)
            watched = bench.session.focus.best.seconds
            print(f"{solver}, {pieces:,} pieces: {alone:.1f} s alone, {watched:.1f} s watched, {watched / alone:.1f}x")
        fills = []
        for seed in range(6):
            load = generate.cargo(50, (587, 233, 220), seed)
            alone = Run(load).finish().utilisation
            bench.solve(load, "auto")
            bench.finish(poll_ms=100)
            fills.append((alone, bench.session.focus.best.utilisation))
        alone, watched = (sum(column) / len(fills) for column in zip(*fills, strict=True))
        print(f"auto, {len(fills)} loads: {alone:.2%} alone, {watched:.2%} watched")


def scrub(options):
    """Frames a second while the slider is dragged along a layout of 10,000 pieces, with every panel following."""
    from packviz.bench import generate
    from packviz.ui.panes import canvas

    frames, paint = set(), canvas.paint
    canvas.paint = lambda painter, scene: (paint(painter, scene), frames.add(scene.steps_done))
    with Bench() as bench:
        bench.solve(replace(generate.sheet(10_000, (4000, 3000)).instance, goal="strip"), "llabf")
        bench.finish()
        bench.playhead.go_to(5_000)
        bench.wait(seconds=1)
        frames.clear()
        bench.forget()
        slider, began = bench.window.workspace.transport.slider, time.perf_counter()
        bench.wait(lambda: slider.setValue(5_000 + int(2_500 * (time.perf_counter() - began))), seconds=2)
        rate = len(frames) / (time.perf_counter() - began)
        print(f"10,000 pieces: {rate:.0f} frames a second, longest stall {1000 * bench.longest:.0f} ms")
    canvas.paint = paint


def leaks(options):
    """Opens, solves, steps and closes a 2D and a 3D comparison in turn."""
    import gc

    import psutil
    from PySide6.QtWidgets import QApplication

    from packviz.formats.read import read

    jobs = [(read(EXAMPLES / "look-ahead.json"), "a0", "a1"), (read(EXAMPLES / "parcel.json"), "cacd0", "cacd1")]
    with Bench() as bench:

        def census_after(rounds):
            for number in range(rounds):
                bench.solve(*jobs[number % 2])
                bench.finish()
                bench.playhead.go_to(2)
                bench.wait(lambda: bench.session.focus.step)
                bench.wait(lambda: all(getattr(pane.view, "is_ready", True) for pane in bench.window.panes.panes))
                bench.wait(seconds=0.03)
                bench.window.files.close()
            bench.wait(seconds=0.5)
            gc.collect()
            me, widgets = psutil.Process(), len(QApplication.allWidgets())
            threads = f"{threading.active_count()} Python and {me.num_threads()} system threads"
            return f"{me.memory_info().rss / 2**20:.0f} MB, {threads}, {widgets} widgets"

        print(f"after 6 rounds: {census_after(6)}")
        for half in (1, 2):
            print(f"after {6 + half * (options.rounds // 2)} rounds: {census_after(options.rounds // 2)}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (start, stalls, watching, scrub, leaks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--rounds", type=int, default=24, help="of the leak loop")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(PACKVIZ_CONFIG=home, XDG_STATE_HOME=home)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        for name in options.parts:
            parts[name](options)
