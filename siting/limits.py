"""Stated limits. Input past one is refused before memory is taken."""

MAX_CELLS = 25_000_000
"""Cells in the bounding box of the area."""

MAX_CUSTOMERS = 12
"""Every split of them among the carriers is tried."""

MAX_PRICED_SOURCES = 200
"""Different connection prices in one layer."""

MAX_SAMPLES = 1_000_000
"""Monte Carlo samples."""

MAX_SCENARIOS = 10_000
"""Combinations in one comparison."""

MAX_SWEEP_POINTS = 200
"""Points in one sweep of a study."""

MAX_PRICINGS = 20_000
"""Chains that a study prices, over all its sweeps, years and variants."""

MAX_WAKE_TURBINES = 300
"""Turbines whose wakes are computed."""

MAX_FEATURES = 1_000_000
"""Features read from one layer, or drawn by the blocks of a DXF file."""

MAX_ROWS = 1_100_000
"""Rows of a table: two years of one-minute values, or twenty of ten-minute values."""

MAX_TABLE_CELLS = 10_000_000
"""Rows times columns of a table."""

MAX_RASTER_PIXELS = 50_000_000
"""Pixels held from a raster: the window of land classes, or one stored block of any raster."""

MAX_DEM_PIXELS = 1_000_000_000
"""Pixels in the window of an elevation model, which is thinned while it is read."""

MAX_DEM_TILES = 200
"""Tiles of an elevation model, which are all open at once."""

MAX_TIME_STEPS = 5_000_000
"""Steps from the first to the last stamp of a time series, gaps included."""

MAX_GRID_POINTS = 5_000_000
"""Places in a NetCDF file. ERA5 has a million over the whole earth."""

MAX_TEXT_BYTES = 100_000_000
"""A file that is read whole: CSV, GeoJSON, KML, GML, GPX, MIF, DXF, XYZ, a case file, or the unzipped content of XLSX and KMZ."""

MAX_YAML_BYTES = 5_000_000
"""A windIO file, which takes far more memory than its size."""

MAX_INCLUDES = 100
"""Files that a windIO file includes."""

MAX_NODES = 5_000_000
"""Tags in an XML file, or lists and objects in a GeoJSON file: about one for each vertex. Also the vertices that DXF blocks draw."""

MAX_LINE_CHARACTERS = 1_000_000
"""A line of a text table."""

MAX_UNZIPPED_BYTES = 1_000_000_000
"""The content of a zip archive of geodata."""

MAX_ZIP_MEMBERS = 10_000
"""Files in a zip archive."""

MAX_DOWNLOAD_BYTES = 300_000_000
"""One reply of a server, or all that is read of one remote raster."""

MAX_DOWNLOAD_DEMAND_M = 60_000
"""From the farm to the demand, where the map between them is asked of a public server."""
