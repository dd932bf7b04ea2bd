from dataclasses import replace
from pathlib import Path

import pytest

from packviz.bench.rows import RowFile

FIRST_RELEASE = Path(__file__).parents[1] / "cli/fixtures/rows-1.csv"


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_a_file_that_a_spreadsheet_saved_keeps_all_it_has_as_it_grows(tmp_path, line_end):
    header, first, *others = FIRST_RELEASE.read_bytes().splitlines()
    lines = [header + b",note", first + b",caf\xe9", b",,,", *others, b""]
    (path := tmp_path / "rows.csv").write_bytes(line_end.join(lines))
    file = RowFile(path)
    file.add(replace(next(iter(file.rows.values())), key="new", effort=0.5))
    assert RowFile(path).rows == file.rows and len(file.rows) == 7
    assert path.read_bytes().splitlines()[:2] == [lines[0] + b",effort,effort_limit,settings", lines[1] + b",,,"]
