import pytest

from heatfmu.fmus import build
from heatfmu.fmus._export.native.package import assemble
from support.native import models


@pytest.fixture(scope="session")
def kettle():
    return build(models.Kettle)


@pytest.fixture(scope="session")
def timetable(tmp_path_factory):
    path = tmp_path_factory.mktemp("timetable") / "Timetable.fmu"
    assemble(models.timetable(), path)
    return path
