import csv
import errno

import pytest

from heatfmu._files.atomic import csv_text, replacing
from heatfmu._files.errors import InputError, RunError
from heatfmu._files.text import read_text


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((each, "Gewächshaus 5 m³") for each in ("utf-8", "utf-8-sig", "cp1252", "cp850")),
        *((f"utf-{bits}{order}", "Теплиця") for bits in (16, 32) for order in ("", "-le", "-be")),
        ("cp1251", "Теплиця"),
        ("cp1250", "Szklarnia główna, Wrocław"),
        ("cp932", "温室"),
        ("cp936", "温室"),
        ("cp949", "온실"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, name, ending):
    text = f'title = "{name}"\n\nT_set = "18 °C"\n'
    (tmp_path / "a").write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "a") == text


def test_a_stray_byte_spoils_only_its_own_letter(tmp_path):
    (tmp_path / "a").write_bytes(b"# caf\xe9\n" + "20 m² at 18 °C".encode())
    assert read_text(tmp_path / "a").endswith("20 m² at 18 °C")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\1\2\3\4\5\6", "not a text file"),
        ("abc".encode("utf-16")[:-1], "starts as UTF-16 but breaks off"),
        (b"a" * (2**20 + 1), "larger than the limit of 1 MB"),
    ],
    ids=["binary", "cut", "large"],
)
def test_what_is_not_text_is_refused(tmp_path, content, cause):
    (tmp_path / "a.txt").write_bytes(content)
    with pytest.raises(InputError, match=f"a.txt: .*{cause}"):
        read_text(tmp_path / "a.txt", limit=2**20)


def test_a_missing_file_and_a_folder(tmp_path):
    (tmp_path / "kyiv.epw").touch()
    with pytest.raises(InputError, match=r"no such file. Did you mean 'kyiv.epw'"):
        read_text(tmp_path / "kiev.epw")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_replacing_makes_folders_and_leaves_only_the_file(tmp_path):
    target = tmp_path / "новий звіт" / "a.csv"
    with replacing(target) as temporary:
        temporary.write_text("new")
        assert not target.exists()
    assert [each.read_text() for each in target.parent.iterdir()] == ["new"]


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), RunError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_earlier_file(tmp_path, failure, raised):
    (tmp_path / "a.csv").write_text("earlier")
    with pytest.raises(raised), replacing(tmp_path / "a.csv") as temporary:
        temporary.write_text("half")
        raise failure
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_csv_text_is_one_cell_and_never_a_formula():
    cells = ["plain", 'a, "b"\nc', "=1+1", " @SUM(A1)", "-2", '+"x"']
    (read,) = csv.reader([",".join(map(csv_text, cells))])
    assert read == ["plain", 'a, "b"\nc', "'=1+1", "' @SUM(A1)", "'-2", '\'+"x"']
