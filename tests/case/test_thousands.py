"""A point that may separate thousands in a case file is questioned."""

import pytest

from siting.case.document import load_document, parse_setting, read_tables, reading_notices
from siting.case.model import Case
from siting.feedback import collect_notices

CASE = """
[site]
area = "area.geojson"
pocc = { lon = 9.330, lat = 54.340 }
water = { lon = 9.331, lat = 54.340 }
[wind]
rated_power_mw = 12.600
specific_power_w_per_m2 = 300
weibull_scale_m_s = 7.500
weibull_shape = 2.000
[electrolyser]
power_mw = 4.200
[[customers]]
name = "1.200"
at = { lon = 9.370, lat = 54.340 }
price_eur_per_kg = 9.500
demand_kg_per_day = """
KEY = "customers[1].demand_kg_per_day"


@pytest.fixture
def saved(tmp_path):
    def save(number):
        (tmp_path / "case.toml").write_text(CASE + number, encoding="utf-8")
        return tmp_path / "case.toml"

    return save


@pytest.mark.parametrize(
    ("number", "severity"), [("1.200", "warning"), ('"1.200"', "warning"), ("1.234", "note")]
)
def test_the_number_stands_and_is_questioned(saved, number, severity):
    case = load_document(Case, saved(number))
    (finding,) = reading_notices(case)
    assert case.customers[0].demand_kg_per_day < 2
    assert finding.severity == severity
    assert KEY in finding.keys
    assert not reading_notices(case.with_changes({KEY: 1200}))


@pytest.mark.parametrize("number", ["1200", "1.2", "1.2000", "0.200", "1200.000", "1_200"])
def test_other_numbers_pass(saved, number):
    assert not reading_notices(load_document(Case, saved(number)))


def test_a_setting_is_questioned_too(saved):
    with collect_notices() as notices:
        read_tables(saved("5"), dict([parse_setting(f"{KEY}=6.000")]))
    assert f"{KEY} = 6000" in notices[0].remedy
