"""Checks: records in, judgements out. Nothing here reads, writes or prints."""
