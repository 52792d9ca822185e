import io
import re

import folium
import numpy as np
import pytest
from PIL import Image
from shapely import Point, box

from tests.sites import at, layer, line, lonlat, run

NAME = "<b>x</b> {{ 1+1 }} {# ${y} </script> `"
MAP = "window[document.querySelector('.folium-map').id]"


def pixel_of(page, x, y):
    lon, lat = lonlat(x, y)
    return page.evaluate(f"Object.values({MAP}.latLngToContainerPoint([{lat}, {lon}]))")


def click(page, x, y):
    lon, lat = lonlat(x, y)
    page.evaluate(f"void {MAP}.closePopup().fire('click', {{latlng: L.latLng({lat}, {lon})}})")
    return page.locator(".siting-popup").last.inner_text()


def test_the_map_works_offline_and_shows_names_as_typed(open_page, tmp_path):
    result = run(name=NAME, exclusions=[{"source": layer(box(400, 200, 600, 400)), "name": NAME}])
    page = open_page(result.save(tmp_path) / "map.html")
    assert page.locator("h1").inner_text() == page.title() == NAME
    assert f"{result.best.lcoh_eur_per_kg:.2f}" in page.locator(".siting-ticks").inner_text()
    assert click(page, 505, 305) == f"Excluded: {NAME}"

    page.mouse.click(*pixel_of(page, 805, 105))
    design, text = at(result, 805, 105), page.locator(".siting-popup", has_text="€/kg").inner_text()
    assert f"{design.lcoh_eur_per_kg:.3f} €/kg" in text
    assert all(f"{metres:,.0f} m" in text for metres in design.lengths_m.values() if metres)

    page.get_by_role("button", name="Mode").click()
    assert "GH2 diesel truck" in page.locator(".siting-legend").inner_text()


def test_a_million_cells_stay_small_and_lie_where_they_belong(open_page, tmp_path):
    """Far from the central meridian, where the grid is turned by two degrees against the map."""
    x, hole = 170_000, box(178_800, 8800, 179_200, 9200)
    roads = layer(*(line((x - 99, y), (x + 4000, y + 700), (x + 11_000, y)) for y in range(0, 8000, 700)))
    site = {
        "area": box(x, 0, x + 10_000, 10_000).difference(hole),
        "roads": roads,
        "demand": Point(x - 900, 0),
    }
    result = run(site | {"pocc": Point(x + 5000, 5000), "water": Point(x + 2000, 7000)})
    result.map().save(tmp_path / "map.html")
    assert (tmp_path / "map.html").stat().st_size < 5e6
    page = open_page(tmp_path / "map.html")
    assert f"{at(result, x + 9905, 9905).lengths_m['road']:,.0f} m" in click(page, x + 9905, 9905)

    lon, lat = lonlat(179_000, 9000)
    page.evaluate(f"void {MAP}.closePopup().setView([{lat}, {lon}], 16, {{animate: false}})")
    page.wait_for_timeout(400)
    screen = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    for dx, dy in [(1, 0), (-1, 0), (0, 1), (0, -1)]:
        inside, outside = (
            screen.getpixel(tuple(pixel_of(page, 179_000 + dx * m, 9000 + dy * m))) for m in (185, 215)
        )
        assert inside == pytest.approx((0xF4, 0xF3, 0xEE), abs=2)
        assert np.abs(np.subtract(outside, inside)).sum() > 100


def test_a_page_from_disk_explains_the_refusal_that_comes_as_a_picture(browser, tmp_path):
    run().map().save(tmp_path / "map.html")
    Image.new("RGB", (256, 256), "white").save(tmp_path / "403.png")
    with browser.new_context(offline=True) as context:
        context.route(
            re.compile("^https:"), lambda route: route.fulfill(status=403, path=tmp_path / "403.png")
        )
        page = context.new_page()
        page.goto((tmp_path / "map.html").as_uri())
        assert "403" not in page.locator(".siting-panel").inner_text()
        page.get_by_text("Street map (online)").click()
        page.wait_for_selector(".leaflet-tile-loaded", state="attached")
        assert "tiles that say 403" in page.locator(".siting-panel").inner_text()


def test_users_can_add_to_the_folium_map(open_page, tmp_path):
    page = run().map()
    folium.Marker(lonlat(700, 300)[::-1], popup="Our barn").add_to(page)
    page.save(tmp_path / "map.html")
    shown = open_page(tmp_path / "map.html")
    shown.locator("img.leaflet-marker-icon").click()
    assert shown.locator(".leaflet-popup-content").inner_text() == "Our barn"
