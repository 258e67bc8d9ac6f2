"""`python -m curvecast`."""

from curvecast.cli import main

if __name__ == "__main__":
    main()
