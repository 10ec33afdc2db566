"""`python -m dss` is the command `dss`."""

from dss.cli import main

if __name__ == "__main__":
    main()
