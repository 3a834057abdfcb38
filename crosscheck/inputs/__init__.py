"""Readers: files in, plain records out. One reader a format."""
