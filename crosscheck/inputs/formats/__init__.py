"""The geodetic formats, with one module for each."""
