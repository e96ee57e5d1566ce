from porestream.cli import run

run()
