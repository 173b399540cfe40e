from typing import Literal

import pytest

from heatfmu._files.errors import InputError
from heatfmu._files.toml import Strict, read_toml


class Pipe(Strict):
    length: float | str
    bends: int = 0


class Plant(Strict):
    T_set: str = ""
    fuel: Literal["propane", "diesel"] = "propane"
    pipes: list[Pipe] = []  # noqa: RUF012


@pytest.fixture
def load(tmp_path):
    def load(text, version="format_version = 1\n"):
        (tmp_path / "a.toml").write_text(version + text, encoding="utf-8")
        return read_toml(tmp_path / "a.toml")

    return load


def test_keys_in_another_case_and_spacing(load):
    file = load('t-set\u00a0= "18 °C"\n[[Pipes]]\nLENGTH = 2', version="Format_Version = 1\n")
    assert file.validate(Plant, version=1) == Plant(T_set="18 °C", pipes=[Pipe(length=2)])


def test_the_line_of_any_place(load):
    file = load(
        'text = """\nb = [ # not a key\n"""\n'
        "[a]  # [c]\n"
        'b = [\n  "x, ]",\n  # a comment\n  { "c.d" = 1 },\n  [1,\n   2],\n]\n'
        "[[e]]\n[[e]]\n[e.f]\ng.'h i' = 1979-05-27 07:32:00\n"
    )
    places = {
        ("a", "b", 0): "line 7, a.b[1]",
        ("a", "b", 1, "c.d"): 'line 9, a.b[2]."c.d"',
        ("a", "b", 2, 1): "line 11, a.b[3][2]",
        ("A", "absent"): "line 5, a.absent",
        ("e", 0): "line 13, e[1]",
        ("e", 1, "f", "g", "h i"): 'line 16, e[2].f.g."h i"',
    }
    for place, expected in places.items():
        assert str(file.error(place, "wrong.")) == f"{file.path}, {expected}: wrong."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[[pipes]]\nlength = 1\n[[pipes]]\nlenght = 2",
            r"line 5, pipes\[2\].lenght: .*Did you mean 'length'",
        ),
        ("[[pipes]]\nbends = 1", r"line 2, pipes\[1\]: the key 'length' is missing"),
        ("[[pipes]]\nlength = [1]", "line 3.*must be a number or text in quotes, not an array"),
        ("[[pipes]]\nlength = 1\nBends = 1.5", "line 4.*Bends: this must be a whole number, not 1.5"),
        ("[[pipes]]\nlength = nan", "line 3.*a finite number"),
        ('fuel = "deisel"', "line 2, fuel: .*Did you mean 'diesel'"),
        ('T_set = "a"\nt_set = "b"', "line 3.*given twice"),
        ("a = 1\na = 2", "line 3.*given twice"),
        ("a = 18,5", "line 2.*write 18.5"),
        ("a = 18 °C", 'line 2.*needs quotes: "18 °C"'),
        ("a = “propane”", "line 2.*curly quotes"),
        ("a = propane", 'line 2.*needs quotes: "propane"'),
        ("a = True", "line 2.*lower case"),
        ("a = [1; 2]", "line 2.*semicolons"),
        ('a = "C:\\Users\\me"', "line 2.*with / or in 'single quotes'"),
        ('a = "open\nb = 1', "line 2.*closing quote"),
        pytest.param("a = " + "[" * 5000, "nested too deep", id="brackets"),
        pytest.param("a." * 5000 + "a = 1", "line 2.*nested more than 50", id="dots"),
        pytest.param("#" * 2**21, "limit of 2 MB", id="large"),
    ],
)
def test_refusals_name_the_line_and_the_remedy(load, text, message):
    with pytest.raises(InputError, match=f"a.toml.*{message}"):
        load(text).validate(Plant, version=1)


@pytest.mark.parametrize(
    ("version", "message"),
    [
        ("", "missing. Begin the file with the line: format_version = 1"),
        ("format_version = 2\n", "newer than this release"),
        ("format_version = true\n", "not a version"),
    ],
)
def test_the_version_is_checked_before_the_keys(load, version, message):
    with pytest.raises(InputError, match=message):
        load("key_of_the_future = 1", version).validate(Plant, version=1)
