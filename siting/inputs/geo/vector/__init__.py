"""Points, lines and polygons from any format."""
