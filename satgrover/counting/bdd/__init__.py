"""Binary decision diagrams (BDDs), built with OxiDD in a child process."""
