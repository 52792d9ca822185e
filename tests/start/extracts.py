"""Small invented OpenStreetMap extracts, drawn in metres east and north of one point."""

from xml.sax.saxutils import quoteattr

import pyproj

_LOCAL = pyproj.Proj(proj="aeqd", lon_0=9, lat_0=54, ellps="WGS84")
WIND = {"power": "generator", "generator:source": "wind"}


def lon_lat(east_m, north_m):
    return _LOCAL(east_m, north_m, inverse=True)


def ring(west, south, east, north):
    """Anticlockwise, as round an island."""
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())


class Extract:
    def __init__(self):
        self.nodes, self.ids, self.ways, self.relations = {}, {}, [], []
        self.header = ""

    def node(self, point, **tags):
        if point not in self.ids:
            number = self.ids[point] = len(self.ids) + 1
            lon, lat = lon_lat(*point)
            self.nodes[point] = f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}">{_tags(tags)}</node>'
        return self.ids[point]

    def turbines(self, points, rating="3 MW"):
        for point in points:
            self.node(point, **WIND, **{"generator:output:electricity": rating})
        return self

    def way(self, points, **tags):
        nodes = "".join(f'<nd ref="{self.node(point)}"/>' for point in points)
        self.ways.append(f'<way id="{len(self.ways) + 1}">{nodes}{_tags(tags)}</way>')
        return len(self.ways)

    def multipolygon(self, outer, inner=(), **tags):
        roles = [(way, "outer") for way in outer] + [(way, "inner") for way in inner]
        members = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for way, role in roles)
        tagged = _tags({"type": "multipolygon", **tags})
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{members}{tagged}</relation>')

    def site(self, points, absent=0, **tags):
        """A wind farm's relation, with `absent` more turbines that the extract lacks."""
        nodes = [*map(self.node, points), *range(900_000, 900_000 + absent)]
        members = "".join(f'<member type="node" ref="{node}" role=""/>' for node in nodes)
        tagged = _tags({"type": "site", "power": "plant", **tags})
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{members}{tagged}</relation>')

    def house(self, east_m, north_m, side_m=10, **tags):
        self.way(ring(east_m, north_m, east_m + side_m, north_m + side_m), **({"building": "yes"} | tags))

    def state_box(self, west_m, south_m, east_m, north_m):
        (west, south), (east, north) = lon_lat(west_m, south_m), lon_lat(east_m, north_m)
        self.header = (
            f'<bounds minlat="{south:.7f}" minlon="{west:.7f}" maxlat="{north:.7f}" maxlon="{east:.7f}"/>'
        )
        return self

    def xml(self, backwards=False):
        parts = [*self.nodes.values(), *self.ways, *self.relations][:: -1 if backwards else 1]
        return f'<?xml version="1.0"?>\n<osm version="0.6">{self.header}{"".join(parts)}</osm>'

    def save(self, path, backwards=False):
        path.write_text(self.xml(backwards), encoding="utf-8")
        return path


def farm():
    """Three turbines of 3 MW in a row, and a main road that passes them."""
    extract = Extract().turbines([(-400, 0), (0, 0), (400, 0)])
    extract.way([(-2000, -300), (0, -300), (2000, -300), (5000, -300)], highway="secondary")
    return extract
