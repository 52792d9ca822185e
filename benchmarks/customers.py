"""Eight customers against one, as whole runs on a million routed cells, without the files."""

import numpy as np
from shapely import Point

import siting
from benchmarks.common import PRESETS, seconds, square_site
from tests.sites import WIND, layer

if __name__ == "__main__":
    places = [
        (-2000, 5100),
        (12_000, 850),
        (-1500, 1700),
        (11_000, 9400),
        (5000, 11_000),
        (-2000, 8500),
        (3000, -900),
        (12_000, 4250),
    ]
    amounts = np.geomspace(800, 60, 8)
    buyers = [
        {"name": str(kg), "at": layer(Point(at)), "demand_kg_per_day": kg}
        for at, kg in zip(places, amounts, strict=True)
    ]
    for preset in PRESETS:
        tables = {
            "preset": preset,
            "wind": WIND,
            "electrolyser": {"power_mw": "auto"},
            "routing": {"method": "least_cost", "trucks": "network"},
        }
        cases = [
            square_site(1_000_000, {"demand": None}, customers=buyers[:count], **tables) for count in (1, 8)
        ]
        one_s, eight_s = (seconds(lambda case=case: siting.run(case)) for case in cases)
        print(f"{preset}: one {one_s:.1f} s, eight {eight_s:.1f} s, ratio {eight_s / one_s:.1f}")
