"""The sweep: seeded points and lines over the whole Earth, each one refereed."""
