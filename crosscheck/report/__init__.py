"""`crosscheck report`: given stations and variants, through all three solvers."""
