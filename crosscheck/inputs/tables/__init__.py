"""The staged reader of tables."""
