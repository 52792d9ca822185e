"""The compiled cost-distance search on one grid. It works in cells, and knows nothing of metres or shapes."""
