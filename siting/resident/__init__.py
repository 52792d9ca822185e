"""All of `serve`: the engine that stays alive for the QGIS plugin. docs/engine.md has its protocol."""
