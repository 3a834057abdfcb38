"""How wrong a converter's answers are, and why. A report and a sweep both use this."""
