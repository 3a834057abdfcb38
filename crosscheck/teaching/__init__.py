"""`crosscheck solve` and `crosscheck verify`: worked solutions and marked answers."""
