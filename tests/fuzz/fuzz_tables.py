"""Fuzzes the reader of tables, as a series and as a list of features."""

from contextlib import suppress

from tests.fuzz.runner import as_file, fuzz, instrumented

with instrumented():
    from siting.case.sections.sources import Layer, Table
    from siting.errors import InputError
    from siting.inputs.geo.geometry import KINDS
    from siting.inputs.geo.vector.reader import read_layer
    from siting.inputs.tables.reader import read_table

SEEDS = [
    "Title\n\nname;x;y;Rated power\n;m;m;kW\nT1;9,31;54,3;2.100\n# T2;9,4;54,3;2.100\nT3;9,5;54,4;\nTotal;;;4.200\n",
    'id,wkt,Active\n0012,"POLYGON ((9 54, 9.1 54, 9 54.1, 9 54))",yes\n3.10,"SRID=4326;POINT (9 54)",no\n',
    "Date,name,lon,lat\n,T1,9°19'34\"E,54°20'N\n2041-03-15,T2,9.5 O,54.2 N\n",
    "name\tlon\tE/W\tlat\tgeom\nA\t9.1\tW\t54\t0101000000000000000000F03F0000000000000040\n",
    '# Site: 1\n# Time,"Speed, max (m/s)",Dir\n,10,80\n2023-01-01 00:00,9,7\n2023-01-01 01:00,n/a,7\n',
    "Timestamp     Speed 10 m   Direction\n              km/h         deg\n2023-01-01 00:00   36   200\n",
    'sep=|\nlon|lat\n="9.1"|54\n',
]
WORDS = [
    "Total",
    "# ",
    "lon",
    "lat",
    "POINT",
    "MULTI",
    "EMPTY",
    "SRID=",
    "°",
    "n/a",
    "Disabled",
    "2024-12-31",
]


def read(data: bytes) -> None:
    path = as_file(data, "table.csv")
    with suppress(InputError):
        sheet = read_table(Table(path=path))
        for column in range(len(sheet.headings)):
            sheet.numbers(column)
    read_layer(Layer(path=path, crs="EPSG:4326"), "layer", KINDS)


fuzz("tables", read, SEEDS, WORDS)
