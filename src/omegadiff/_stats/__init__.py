"""Statistics on arrays: no files, no config, no plotting."""
