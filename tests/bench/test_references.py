import pytest

from packviz.bench.campaign import BenchRun, attempt, subjects
from packviz.bench.report import class_means
from packviz.bench.rows import BenchRow
from packviz.formats.options import ProblemOptions


@pytest.mark.parametrize(
    ("file", "options", "best_known", "published"),
    [
        ("hopper-turton/c3-p1.ins2D", {}, 100, {"a1": 100, "ha": 100, "caving-greedy": 98.89}),
        ("hopper-turton/c7-p1.ins2D", {"goal": "strip"}, 240, {"llabf-ga": 241}),
        ("hopper-turton/c7-p1.ins2D", {"kerf": "1"}, None, {}),
        ("thpack/thpack1.txt", {"index": 1}, 100 * 28561920 / (587 * 233 * 220), {}),
        ("thpack/thpack8.txt", {"index": 2}, None, {"cacd1": 98.2, "tabu-3d": 96.6, "grasp-3d": 92.6}),
        ("cgcut/cgcut2.txt", {"no_rotation": True}, 2892, {}),
        ("okp/okp1.txt", {}, 28423, {}),
        ("2bp/Class_01.2bp", {"index": 1, "no_rotation": True}, 8, {}),
        ("2bp/Class_01.2bp", {"index": 1, "guillotine": True}, 7, {}),
        ("thpack/thpack9.txt", {"index": 1, "goal": "bins"}, 25, {}),
        ("harder/gcut_d.txt", {"index": 2, "guillotine": True}, 15088125, {}),
        ("harder/gcut_d.txt", {"index": 2, "guillotine": True, "no_rotation": True}, 15712500, {}),
        ("harder/gcut_d.txt", {"index": 13, "guillotine": True}, None, {}),
        ("harder/gcut_d.txt", {"index": 2, "guillotine": True, "kerf": "1"}, None, {}),
    ],
)
def test_figures_apply_only_under_their_own_rules(data, file, options, best_known, published):
    (subject,) = subjects(data / "benchmarks" / file, ProblemOptions(**options), file)
    assert (subject.reference.best_known, subject.reference.published) == (pytest.approx(best_known), published)


def test_a_class_that_was_run_whole_stands_beside_its_published_mean(data):
    path, rules = data / "benchmarks/harder/hopper_m.txt", {"guillotine": True, "no_rotation": True}
    runs = [BenchRun(*subjects(path, ProblemOptions(index=n, **rules), "M"), "mine", "a0") for n in range(1, 8)]
    areas = [sum(item.size[0] * item.size[1] for item in run.subject.instance.items) for run in runs]
    rows = [BenchRow("M", "mine", 0, "cost", "", result=area * 1.25) for area in areas]
    _, _, only = class_means(runs, rows).splitlines()
    assert only.startswith("| M1 | percent used | 80 | 98.40 | Gardeyn")
    assert "--guillotine --no-rotation" in subjects(path, ProblemOptions(), "M")[0].reference.advice


def test_materials_that_share_counted_stock_are_one_run(tmp_path):
    (path := tmp_path / "list.csv").write_text("Length,Width,Qty,Material\n8,8,2,Oak\n8,8,2,Ash\n")
    for sheets, placed, result in ((3, 3, None), (4, 4, 4)):
        (subject,) = subjects(path, ProblemOptions(containers=(f"9x9:{sheets}",), guillotine=False), "list")
        row = attempt(BenchRun(subject, "a0", "a0"))
        assert (row.placed, row.result, row.error) == (placed, result, "")
    assert len(subjects(path, ProblemOptions(containers=("9x9",)), "list")) == 2
