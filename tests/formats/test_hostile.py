"""Limits, and fuzzing. PACKVIZ_FUZZ_ROUNDS makes the seeded run longer."""

import gzip
import os
import random
import re
from contextlib import suppress

import pytest

from packviz.formats.lists import preview
from packviz.formats.native import check_results, instance_json, read_results, results_json
from packviz.formats.options import ProblemOptions
from packviz.formats.read import read
from packviz.formats.saved_run import load_runs
from packviz.model import limits
from packviz.model.errors import InputError
from tests.formats.samples import TEXTS, cut_result
from tests.formats.test_saved_run import FIXTURE

ROUNDS = int(os.environ.get("PACKVIZ_FUZZ_ROUNDS", "120"))
ODD = [
    *("", " ", "\n", "\r", "\t", ",", ";", '"', "'", "#", "x", "/", "|", "\0", "\\ud800", "²", "٣", "½", "侧", "```"),
    *("0", "-1", "1", "1.5", "1,200", "1e308", "1e-9", "1e9", "1e999999999", "NaN", "1000000000000", "9" * 5000, "1/0"),
    *("null", "true", "[]", "{}", '"a"', "[[1]]", "mm", "kg", "Length", "Size", "Total", "Stock", "sep=", "2x3", "-"),
]
OPTIONS = [
    ProblemOptions(),
    ProblemOptions(containers=("2440x1220",), skip_unreadable=True),
    ProblemOptions(containers=("40hc",), unit="in", skip_unreadable=True),
    ProblemOptions(kind="cut", columns=("count=2",), goal="strip"),
    ProblemOptions(kind="cargo", columns=("size=1", "height=2"), order="7"),
]


def mutated(text, chance):
    tokens = re.findall(r'"\w*"|[\w.]+|.', text, re.DOTALL)
    for _ in range(chance.randint(1, 3)):
        at, span = chance.randrange(len(tokens) + 1), chance.choice([0, 1, 1, 1, 1, 3, 20])
        words = [index for index, token in enumerate(tokens) if token[:1].isalnum()]
        if words and chance.random() < 0.6:
            at, span = chance.choice(words), 1
        tokens[at : at + span] = chance.choice(
            [[chance.choice(ODD)]] * 3 + [tokens[at : at + span] * 2, tokens[at // 2 : at]]
        )
    return "".join(tokens).encode(chance.choice(["utf-8"] * 8 + ["utf-16", "gb18030"]))


@pytest.mark.parametrize("name", TEXTS)
def test_a_mutated_file_is_read_or_refused(saved, name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        path, options = saved(mutated(TEXTS[name], chance), name), chance.choice(OPTIONS)
        with suppress(InputError):
            preview(path, options).describe()
        try:
            instance = read(path, options)
        except InputError as error:
            assert str(error).startswith(str(path)) and len(str(error)) < 2000
        else:
            again = read(saved(instance_json(instance), "again.json"))
            assert (again.grid.sizes == instance.grid.sizes).all()


@pytest.mark.parametrize("reader", [check_results, read_results, load_runs])
def test_a_mutated_result_or_run_is_read_or_refused(saved, reader):
    data = gzip.decompress(FIXTURE.read_bytes()) if reader is load_runs else results_json([cut_result()])
    chance = random.Random(reader.__name__)
    for _ in range(3 * ROUNDS):
        path = saved(mutated(data.decode(), chance))
        try:
            assert reader(path)
        except InputError as error:
            assert str(error).startswith(str(path))


def own(item):
    return f'{{"containers":[{{"size":[9,9]}}],"items":[{item}]}}'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: own('{"size":[1,1],"count":1000000000000}'), "limit"),
        (lambda: own('{"size":[1e308,1]}'), "out of range"),
        (lambda: own('{"size":[1e99999999999999999999,1]}'), "digits"),
        (lambda: own('{"size":[NaN,1]}'), "finite"),
        (lambda: own('{"size":[1,' + "9" * 10_000 + "]}"), "digits"),
        (lambda: own(",".join(['{"size":[1,1],"count":999999}'] * 2)), "limit"),
        (lambda: "[" * 100_000, "nested"),
        (lambda: '{"a":' * 33 + "1" + "}" * 33, "nested"),
        (lambda: "1000000000000\n9 9\n1 1\n", "from 1 to"),
        (lambda: "1\n9 9\n1 1 1 1000000000000 1000000000000 0\n", "limit"),
        (lambda: "L,W\n" + "1," * 5000, "columns"),
        (lambda: b" " * (limits.MAX_FILE_BYTES + 1), "larger than the limit"),
        (lambda: gzip.compress(bytes(limits.MAX_UNPACKED_BYTES + 1), 1), "unpacks to more"),
    ],
)
def test_limits(opened, content, cause):
    with pytest.raises(InputError, match=cause):
        opened(content())
