"""Land classes and elevation models."""
