"""The geodetic formats, a module to each."""
