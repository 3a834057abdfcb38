"""A user's converter: how it is named, and how it is called safely."""
