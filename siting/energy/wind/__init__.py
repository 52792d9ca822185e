"""From the wind resource to the farm's power."""
