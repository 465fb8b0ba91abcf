from rdtlib._cli.cli import main
