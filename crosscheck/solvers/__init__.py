"""Three solvers of the same problems. They share no formula: a shared bug would cancel."""
