"""The `rdt` command."""
