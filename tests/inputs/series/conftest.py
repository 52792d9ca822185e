import pytest

from siting.case.sections.sources import Series
from siting.inputs.place import ANYWHERE
from siting.inputs.series.reader import read_series


@pytest.fixture
def read(write):
    def run(text, quantity="power", codec="utf-8", place=ANYWHERE, key="wind.power", **keys):
        return read_series(Series(path=write("s.csv", text, codec), **keys), key, quantity, place)

    return run
