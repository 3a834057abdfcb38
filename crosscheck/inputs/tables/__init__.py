"""The reader of tables. `docs/inputs.md` gives its rules."""
