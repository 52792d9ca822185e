"""The compiled cost-distance search on one grid. It knows cells, and no metres or shapes."""
