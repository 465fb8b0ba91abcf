"""Finding a notebook, running it, and writing out what it gave."""
