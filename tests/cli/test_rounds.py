"""A search's rounds as figures, from the command line and from Python."""

import json
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import packviz as api
from packviz import export, rounds
from packviz.model.errors import InputError, SolverError
from packviz.model.layout import Layout
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.solvers.running.recording import MOST_ROUNDS, Recorder
from tests.drawing.samples import sheet

BEAM = "solve mosaic.json --solver beam --effort 0.02 --threads 1"


def words_of(path):
    return " ".join(element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text"))


def test_a_round_is_exported_as_each_kind_of_figure_beside_the_result(packviz):
    outcome = packviz(f"{BEAM} --round 3 --trial 2 --dark --size 900x600 -o r.svg -o r.png -o r.pdf -o r.json")
    assert outcome.status == 0
    found = api.solve(api.read("mosaic.json"), "beam", effort=0.02, threads=1, record=True).round(3)
    assert found.sentence in words_of("r.svg") and found.trials[1].reason in words_of("r.svg")
    with Image.open("r.png") as picture:
        assert picture.size == (900, 600) and sum(picture.getpixel((2, 2))) < 150
    assert Path("r.pdf").read_bytes().startswith(b"%PDF") and json.loads(Path("r.json").read_text())["layouts"]
    found.save("own.svg", trial=2)
    assert found.trials[1].reason in words_of("own.svg") and found.title in found._repr_svg_()


def test_an_engine_s_rounds_are_reached_through_the_portfolio(packviz):
    assert packviz("solve mosaic.json --effort 0.05 --threads 2 --round best -o all.svg").status == 0
    assert "Who found each improvement" in words_of("all.svg")
    assert packviz("solve mosaic.json --effort 0.05 --threads 2 --round skyline:best -o own.svg").status == 0
    assert "Before" in words_of("own.svg") and "After" in words_of("own.svg")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{BEAM} --round 1", "name it with -o"),
        (f"{BEAM} --round 1 -o r.gif", "name it with -o"),
        (f"{BEAM} --round 0 -o r.svg", "a round is a number from 1"),
        (f"{BEAM} --round 1 --step 2 -o r.svg", "not both"),
        (f"{BEAM} --trial 1 -o r.svg", "say which round"),
        (f"{BEAM} --round 9999 -o r.svg", "there is no round 9999"),
        (f"{BEAM} --round 1 --trial 999 -o r.svg", "there is no trial 999"),
        (f"{BEAM} --round nobody:1 -o r.svg", "choose from beam"),
        ("solve lesson.json --solver shelf --round 1 -o r.svg", "did not search"),
    ],
)
def test_a_round_that_cannot_be_shown_is_refused_with_the_cause(packviz, line, message):
    outcome = packviz(line)
    assert outcome.status == 2 and message in " ".join(outcome.err.split()) and not Path("r.svg").exists()


def recorded(result, build, count=1):
    recorder = Recorder()
    found = Round(RoundKind.RESTARTS, "A try", "", "fill", (Trial("one", 1, "1", Verdict.BEST, "", build),))
    for _ in range(count):
        recorder.add("mine", "A try", lambda: found)
    series, entry = rounds.find_round(result, recorder, "last")
    return series.view(entry)


def test_an_invalid_or_failing_trial_is_never_drawn(tmp_path):
    result = replace(sheet(), solver="mine")
    outside = Layout(0, result.boxes + np.array([0, 10**6, 0, 0, 0]))
    with pytest.raises(SolverError, match="mine made an invalid layout"):
        export.save_round(recorded(result, lambda: TrialLayout((outside,))), tmp_path / "r.svg")
    with pytest.raises(SolverError, match="mine could not show a try: ZeroDivisionError"):
        export.save_round(recorded(result, lambda: 1 / 0), tmp_path / "r.svg")
    with pytest.raises(InputError, match=r"one of \.png"):
        export.save_round(recorded(result, lambda: TrialLayout(result.layouts)), tmp_path / "r.gif")
    assert not list(tmp_path.iterdir())


def test_a_figure_says_that_its_search_was_sampled(tmp_path):
    result = sheet()
    for count, is_sampled in ((3, False), (3 * MOST_ROUNDS, True)):
        export.save_round(recorded(result, lambda: TrialLayout(result.layouts), count), tmp_path / "r.svg")
        assert ("A sample" in words_of(tmp_path / "r.svg")) == is_sampled
