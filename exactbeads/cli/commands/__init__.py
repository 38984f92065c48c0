"""One module a command. Each has a function `run`, whose docstring is its help."""
