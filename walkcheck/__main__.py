from walkcheck.cli import main

main(prog_name="walkcheck")
