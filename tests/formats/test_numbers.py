from fractions import Fraction as F

import pytest

from packviz.formats.containers import parse_container
from packviz.formats.lengths import parse_length, parse_size
from packviz.formats.presets import presets
from packviz.model.errors import InputError


@pytest.mark.parametrize(
    ("text", "unit", "length"),
    [
        *((text, "in", F(45, 4)) for text in ("11 1/4", '11 1/4"', "11-1/4", "11¼", "11 ¼ in", "11.25″", "11 1⁄4")),
        *((text, "in", 30) for text in ("2' 6\"", "2'6", "2'-6\"", "2 ft 6 in", "2.5ft", "762 mm", "2’ 6”")),
        *((text, "mm", F("412.5")) for text in ("412,5 mm", " 412.5mm", "41,25 см", "4.125e2", "0,4125 m", "+412.50")),
        *((text, None, F("1234.5")) for text in ("1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.5")),
        ('~ 36"', "mm", F("914.4")),
        (".5", None, F(1, 2)),
        ("0,125", None, F(1, 8)),
    ],
)
def test_lengths(text, unit, length):
    assert parse_length(text, unit) == length


@pytest.mark.parametrize(
    "text", ["", "abc", "1,200", "1/0", "nan", "1e308", "1.2.3", "12 34", "3 5/4", "9" * 5000, "5 kg"]
)
def test_what_is_no_length_is_refused(text):
    with pytest.raises(InputError):
        parse_length(text, "mm")


@pytest.mark.parametrize(
    "text", ["42×25×17", "42x25x17", "42*25*17", "42 X 25 X 17", "420х250х170 мм", "42 by 25 by 17"]
)
def test_sizes(text):
    assert parse_size(text, "cm") == (42, 25, 17)


def test_containers():
    assert parse_container("2440x1220:4").container("mm").count == 4
    assert parse_container("8x4ft").container("in").size == (96, 48)
    assert parse_container("100").container(None).size == (100, None)
    assert parse_container("40 HC:2").container("cm").size == (F("1203.2"), F("235.2"), F("269.8"))


@pytest.mark.parametrize("text", ["40xx", "0x5", "-3x5", "5x5:0", "5x5:1.5", "1x2x3x4", "", "5x5:1000000000000"])
def test_bad_containers_are_refused_by_name(text):
    with pytest.raises(InputError, match="--container"):
        parse_container(text).container("mm")


def test_a_preset_in_another_unit_is_never_larger():
    for preset in presets():
        for own, converted in zip(preset.container("mm").size, preset.container("in").size, strict=True):
            assert 0 <= own - converted * F("25.4") < F("0.03")
