"""The folium map: one page that needs no network."""

import html
import json
import re
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, MacroElement
from xstatic.pkg import leaflet

from siting.outputs.map.content import map_data
from siting.outputs.map.overlays import data_url
from siting.search.solution import Solution

_HERE = Path(__file__).parent


class _Verbatim(Element):
    """Text that folium does not run through Jinja, as it does all other."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _SitingLayer(MacroElement):
    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.data = data

    def render(self, **kwargs: Any) -> Any:
        page: Any = self.get_root()
        assert self._parent is not None
        data = json.dumps(self.data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
        page.header.add_child(
            _Verbatim(f"<title>{html.escape(self.data['name'])}</title>{_assets()}"), name="siting"
        )
        page.script.add_child(
            _Verbatim(f"drawSiting({self._parent.get_name()}, {data});"), name=self.get_name()
        )


def _assets() -> str:
    """Leaflet with its images, and our script and style."""
    folder = Path(leaflet.BASE_DIR)

    def image(name: str) -> str:
        return data_url("image/png", (folder / "images" / name).read_bytes())

    style = re.sub(r"images/([\w-]+\.png)", lambda match: image(match[1]), _read(folder / "leaflet.css"))
    script = _read(folder / "leaflet.js").partition("//# sourceMappingURL")[0]
    icon = {"iconUrl": image("marker-icon.png"), "iconRetinaUrl": image("marker-icon-2x.png")}
    icon |= {"shadowUrl": image("marker-shadow.png"), "imagePath": ""}
    return (
        f'<link rel="icon" href="data:,"><style>{style}{_read(_HERE / "map.css")}</style>'
        f"<script>{script}\nL.Icon.Default.imagePath = ''; L.Icon.Default.mergeOptions({json.dumps(icon)});</script>"
        f"<script>{_read(_HERE / 'map.js')}</script>"
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def folium_map(solution: Solution) -> folium.Map:
    best = solution.best
    page = folium.Map(
        (best.lat, best.lon), tiles=None, zoom_control="topright", zoom_snap=0.25, font_size="13px"
    )
    page.default_js, page.default_css = [], []
    _SitingLayer(map_data(solution)).add_to(page)
    return page


def map_html(solution: Solution) -> str:
    return str(folium_map(solution).get_root().render())
