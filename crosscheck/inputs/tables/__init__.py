"""The reader of tables. `docs/inputs.md` gives its rules, and `station_table` their functions."""
