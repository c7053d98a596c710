from optstudio.cli import run

run()
