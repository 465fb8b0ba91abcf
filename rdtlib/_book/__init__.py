"""The `rdt` command, and what it takes to run and render the book."""
