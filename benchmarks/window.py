"""Times the window: `python benchmarks/window.py [start|stalls|watching|loads|scrub|leaks]...`, with a display."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

EXAMPLES = Path(__file__).parents[1] / "instances"

# The real command, told to report when the window is up and when it has painted its first explained step. The watch
# is set only as the command imports the window, since importing Qt any earlier slows down all the imports that follow
# it.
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
    from packviz.ui.panes.canvas import Canvas
    from packviz.ui.viewport.flat_views import FlatViews
    from packviz.ui.window import MainWindow
    marks, show = {}, MainWindow.show
    def shown(window):
        show(window)
        marks["window"] = time.time(), window
    def timed(paint):
        def painted(view, event):
            paint(view, event)
            scene = getattr(view, "shown", None) or view.scene
            if getattr(scene, "step", None) and "step" not in marks:
                marks["step"] = time.time()
                print(marks["window"][0], marks["step"], flush=True)
                from PySide6.QtWidgets import QApplication
                QApplication.exit()
        return painted
    MainWindow.show = shown
    Canvas.paintEvent, FlatViews.paintEvent = timed(Canvas.paintEvent), timed(FlatViews.paintEvent)
builtins.__import__ = importing
main()
"""


STARTS = [
    *(("lesson", solver) for solver in ("a0", "caving-greedy")),
    *(("skyline", solver) for solver in ("llabf", "blf")),
    ("parcel", "cacd0"),
    ("mosaic", "auto"),
]


def chosen(options, solver):
    return not options.solver or solver in options.solver


def first_step(example, solver, cache):
    command = [sys.executable, "-c", FIRST_STEP, "open", EXAMPLES / f"{example}.json", "--solver", solver]
    began = time.time()
    output = subprocess.check_output(command, env={**os.environ, "PACKVIZ_CACHE": cache}, timeout=300)
    return float(output.split()[1]) - began


def screenshot(example, solver, cache):
    command = [sys.executable, "-m", "packviz", "open", EXAMPLES / f"{example}.json", "--solver", solver]
    began = time.time()
    with tempfile.TemporaryDirectory() as folder:
        command += ["--step", "3", "--screenshot", Path(folder, "window.png")]
        subprocess.check_call(command, env={**os.environ, "PACKVIZ_CACHE": cache}, timeout=300)
    return time.time() - began


def start(options):
    """From typing the command to the first explained step, with an empty kernel cache and with a full one."""
    from packviz.formats.read import read
    from packviz.solvers import registry
    from packviz.solvers.compiling import cache, warming

    cases = [(first_step, *case) for case in STARTS] + [(screenshot, "lesson", "a0")]
    for timing, example, solver in (case for case in cases if chosen(options, case[2])):
        warming.warm(registry.get(solver), read(EXAMPLES / f"{example}.json"))
        pairs = []
        for _ in range(options.repeats):
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
                pairs.append((timing(example, solver, empty), timing(example, solver, str(cache.root().parent))))
        cold, warm = map(statistics.median, zip(*pairs, strict=True))
        print(f"{timing.__name__}, {solver} on {example}: {cold:.2f} s cold, {warm:.2f} s warm, {cold / warm:.2f}x")


class Bench:
    """A window, and a watch on the longest time for which its event loop has not turned."""

    def __init__(self, options):
        from PySide6.QtCore import Qt, QTimer

        from packviz.solvers import registry
        from packviz.ui.app import Windows
        from packviz.ui.process import ProcessGuard, application
        from packviz.ui.state.preferences import Preferences

        application()
        registry.solvers()  # as the command line does, before the window appears
        self.windows = Windows(Preferences(shown=["job", "charts"] * (not options.default_panels)))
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

    def rest(self):
        """Leaves the window with nothing to do."""
        from packviz.ui.screenshot import settle

        self.playhead.pause()
        settle(self.window)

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
    with Bench(options) as bench:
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
    """A solver's time alone and while it plays in the window, in turn, and the GUI thread's share of a core."""
    from packviz.bench import generate
    from packviz.solvers.running.run import Run

    cases = [("a1", 50), ("a0", 1_000), ("bl", 10_000), ("llabf", 30_000), ("llabf", 100_000)]
    with Bench(options) as bench:
        bench.timer.stop()
        for solver, pieces in (case for case in cases if chosen(options, case[0])):
            instance, rows = generate.sheet(pieces, (20_000, 12_000)).instance, []
            for _ in range(options.repeats):
                bench.rest()
                alone = Run(instance, solver).finish().seconds
                bench.solve(instance, solver)
                began, busy = time.perf_counter(), time.thread_time()
                bench.finish(poll_ms=50)
                share = (time.thread_time() - busy) / (time.perf_counter() - began)
                rows.append((alone, bench.session.focus.best.seconds, share))
            alone, watched, share = map(statistics.median, zip(*rows, strict=True))
            times = f"{alone:.2f} s alone, {watched:.2f} s watched, {watched / alone:.2f}x"
            print(f"{solver}, {pieces:,} pieces: {times}; the GUI thread took {share:.0%} of a core")


def loads(options):
    """A timed search in 3D, alone and watched: the work that it gets done, and its fill."""
    from packviz.bench import generate
    from packviz.solvers.running.run import Run

    with Bench(options) as bench:
        bench.timer.stop()
        bench.solve(generate.cargo(5, (587, 233, 220)), "shelf")  # OpenGL starts once in a process
        bench.wait(lambda: bench.window.panes.panes[0].view.is_ready)
        rows = []
        for seed in range(6):
            load = generate.cargo(50, (587, 233, 220), seed)
            bench.rest()
            alone = Run(load).finish()
            bench.solve(load, "auto")
            bench.finish(poll_ms=50)
            watched = bench.session.focus.best
            rows.append((alone.utilisation, watched.utilisation, alone.effort, watched.effort))
        alone, watched, work_alone, work_watched = map(statistics.mean, zip(*rows, strict=True))
        print(f"auto, 6 loads: {alone:.2%} alone, {watched:.2%} watched; work {work_alone / work_watched:.2f}x")


def scrub(options):
    """Frames a second while the slider is dragged along a layout of 10,000 pieces, with every panel following."""
    from packviz.bench import generate
    from packviz.drawing.qt import CachedPicture

    frames, paint = set(), CachedPicture.paint
    CachedPicture.paint = lambda *given: (paint(*given), frames.add(given[2].steps_done))
    with Bench(options) as bench:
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
    CachedPicture.paint = paint


def leaks(options):
    """Opens, solves, steps and closes a 2D and a 3D comparison in turn."""
    import gc

    import psutil
    from PySide6.QtWidgets import QApplication

    from packviz.formats.read import read

    jobs = [(read(EXAMPLES / "look-ahead.json"), "a0", "a1"), (read(EXAMPLES / "parcel.json"), "cacd0", "cacd1")]
    with Bench(options) as bench:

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
    parts = {part.__name__: part for part in (start, stalls, watching, loads, scrub, leaks)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--rounds", type=int, default=24, help="of the leak loop")
    parser.add_argument("--repeats", type=int, default=3, help="of each timing")
    parser.add_argument("--solver", action="append", help="only the rows of these")
    parser.add_argument("--default-panels", action="store_true", help="leave the job and the charts closed")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(PACKVIZ_CONFIG=home, XDG_STATE_HOME=home)
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        for name in options.parts:
            parts[name](options)
