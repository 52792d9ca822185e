"""The kinds of route, and their lengths: all that geography and economics share."""
