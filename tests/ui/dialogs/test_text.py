import pytest

from packviz.ui.dialogs.messages import file_stem
from packviz.ui.style.text import for_window


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("The column 'x' is not used; --columns can give it a role.", "The column 'x' is not used"),
        ("Boxes, or panels? A --container also settles it.", "Boxes, or panels?"),
        ("there is no unit: choose one with --unit", "there is no unit"),
        ("row 3: 'a --b' is not a number", "row 3: 'a --b' is not a number"),
    ],
)
def test_advice_for_the_command_line_is_left_out(message, shown):
    assert for_window(message) == shown


def test_any_name_makes_a_file_name():
    assert (file_stem("../<b>&: 侧板"), file_stem("..")) == ("b & 侧板", "packing")
