from walkcheck.cli import run

run()
