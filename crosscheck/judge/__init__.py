"""What the jobs share in judging: the error metric, the panel of solvers and its verdicts."""
