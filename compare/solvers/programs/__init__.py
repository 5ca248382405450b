"""Any program as a solver, named `exec:COMMAND`."""
