"""pushsafe from a clone: the same as the installed command. Try `python run_sim.py --help`."""

from sim.cli import main

if __name__ == "__main__":
    main()
