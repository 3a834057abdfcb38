"""`crosscheck matrix`: stored runs of one input, compared."""
