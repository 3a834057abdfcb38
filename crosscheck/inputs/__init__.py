"""The readers of input files. Each format has its own reader."""
