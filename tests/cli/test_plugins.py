import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from packviz import api
from packviz.formats.saved_run import load_runs
from packviz.solvers import plugins
from packviz.solvers.explaining.explainer import Explainer

FIRST_MOVE = "yield Move(piece, (0, 0), piece.sizes[0], 'First.')"
MINE = "lesson.json --plugin mine.py --solver mine"


def write_plugin(*lines):
    head = "import os, pathlib\nfrom packviz.plugin import Move, solver\n@solver('mine')\ndef mine(problem):\n"
    Path("mine.py").write_text(head + "".join(f"    {line}\n" for line in ("piece = problem.pieces[0]", *lines)))


@pytest.mark.parametrize("job", ["strip.json", "bookcase.json", "lesson.json --kerf 0.1 --trim 0.25"])
def test_the_example_serves_every_goal_and_explains_itself(packviz, job):
    result = packviz(f"solve {job} --plugin shelves.py --solver shelves --json -o out.json --trace t.jsonl").json
    assert result["layouts"] and (not result["unplaced"] or "lesson" in job)
    assert packviz("check out.json").status == 0
    first = json.loads(Path("t.jsonl").read_text().splitlines()[0])
    assert first["sentence"].endswith("starts a new one.") and first["scores"] == {"shelves": 1}


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([FIRST_MOVE, "1 / 0"], "ZeroDivisionError: division by zero (mine.py, line 7)"),
        (["raise SystemExit(3)"], "SystemExit"),
        (["os._exit(7)"], "status 7"),
        (["yield 5"], "not a Move"),
        ([FIRST_MOVE, FIRST_MOVE], "more often"),
        ([FIRST_MOVE, "piece = problem.pieces[1]", FIRST_MOVE], "overlap"),
        (["yield Move(piece, (-1, 0), piece.sizes[0])"], "outside"),
        (["yield Move(piece, (0, 0), (1, 1))"], "size"),
        (["yield Move(piece, (float('nan'), 0), piece.sizes[0])"], "move 1 needs"),
    ],
)
def test_a_faulty_plugin_is_reported_and_the_others_go_on(packviz, lines, words):
    write_plugin(*lines)
    done = packviz(f"compare {MINE} --solver a0 --json")
    assert done.status == 1 and words in done.err
    assert [result["solver"] for result in json.loads(done.out)] == ["a0"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("def (", "SyntaxError"),
        ("x = 1", "has no solver"),
        ("import sys\nsys.exit()", "line 2"),
        ("from packviz.plugin import solver\nf = solver('a0')(print)", "built-in"),
        ("from packviz.plugin import solver\n@solver\ndef f(problem): pass", "needs a name"),
    ],
)
def test_a_file_that_cannot_be_loaded(packviz, code, words):
    Path("mine.py").write_text(code)
    done = packviz("solvers --plugin mine.py")
    assert done.status == 2 and "mine.py" in done.err and words in done.err


def test_printing_does_not_spoil_the_json(packviz):
    write_plugin("print('inside')", FIRST_MOVE)
    Path("mine.py").write_text("print('loading')\n" + Path("mine.py").read_text())
    done = packviz(f"solve {MINE} --json")
    assert done.json["solver"] == "mine" and "inside" in done.err


def test_a_plugin_that_never_yields_ends_at_the_time_limit(packviz):
    write_plugin("while True: pass")
    assert packviz(f"solve {MINE} --time 0.3 --json").json["layouts"] == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_returns_the_layout_so_far_and_leaves_no_process(packviz):
    announce = "pathlib.Path('new').write_text(str(os.getpid())); os.rename('new', 'pid')"
    write_plugin(FIRST_MOVE, "import time; time.sleep(1)", announce, "while True: time.sleep(1)")
    command = [sys.executable, "-m", "packviz", "solve", *MINE.split(), "--json", "--time", "60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not Path("pid").exists() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert process.returncode == 0 and "interrupted" in err
    assert len(json.loads(out)["layouts"][0]["placements"]) == 1
    with pytest.raises(ProcessLookupError):
        os.kill(int(Path("pid").read_text()), 0)


def test_entry_points(packviz, monkeypatch, request):
    Path("mine-1.dist-info").mkdir()
    Path("mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    Path("mine-1.dist-info/entry_points.txt").write_text("[packviz.solvers]\ngood = shelves\nbroken = no_such_module\n")
    monkeypatch.syspath_prepend(Path.cwd())
    plugins.load_entry_points.cache_clear()
    request.addfinalizer(plugins.load_entry_points.cache_clear)
    done = packviz("solve lesson.json --solver shelves --json")
    assert done.json["layouts"] and "broken could not be loaded" in done.err


def test_a_plugins_look_ahead_reaches_the_trace_and_a_saved_run(packviz):
    example = Path(__file__).parents[2] / "examples" / "look_ahead.py"
    job = f"solve lesson.json --kerf 0.1 --plugin {example} --solver rows --json"
    result = packviz(f"{job} --trace t.jsonl --trace-trials 2 -o run.packviz").json
    lines = [json.loads(line) for line in Path("t.jsonl").read_text().splitlines()]
    assert [len(line["trials"]) for line in lines[:2]] == [2, 2]
    assert all(line["trials"][0]["placements"] == line["placements"] for line in lines)
    assert lines[-1]["trials"][0]["ahead"] == result["utilisation"]
    explainer = Explainer(load_runs("run.packviz")[0].result)
    assert explainer.round_steps() == [line["step"] for line in lines]
    assert (explainer.step(1).line, explainer.step(1).values[1]) == (3, "5 tried")
    assert explainer.round(1).trials[0].verdict == "best"


def test_a_plugins_other_rounds_reach_the_python_interface(packviz):
    write_plugin(
        "from packviz.plugin import Attempt, Tried",
        "before = Attempt([Move(piece, (1, 1), piece.sizes[0])], kept=True)",
        "yield Tried([Attempt([], reason='Empty.', parents=[before])], 'move', 'Try 1')",
        FIRST_MOVE,
    )
    api.load_plugin("mine.py")
    (found,) = api.solve(api.read("lesson.json"), "mine", record=True).rounds()
    (trial,) = found.trials
    assert (found.kind, found.title, trial.verdict, trial.reason, trial.layouts) == (
        "move",
        "Try 1",
        "dropped",
        "Empty.",
        [],
    )
    assert trial.parents[0].layouts[0].placements[0].position == (1, 1)
    assert not list(api.solve(api.read("lesson.json"), "mine").rounds())


@pytest.mark.parametrize(
    ("tried", "words"),
    [
        ("Tried([Attempt([Move(piece, (99, 0), piece.sizes[0])])])", "a trial before move 1 is outside"),
        ("Tried([5])", "needs to be an Attempt"),
        ("Tried([], 'dream')", "the kinds are"),
        ("Tried([Attempt([Move(p, (0, 0), p.sizes[0]) for p in problem.pieces[:2]])])", "overlap"),
        ("CodeLine('two')", "needs a whole number"),
    ],
)
def test_a_faulty_trial_is_reported(packviz, tried, words):
    write_plugin("from packviz.plugin import Attempt, CodeLine, Tried", f"yield {tried}", FIRST_MOVE)
    done = packviz(f"solve {MINE} --trace t.jsonl --trace-trials 1")
    assert done.status == 1 and words in done.err
