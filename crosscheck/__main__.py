"""`python -m crosscheck`."""

from crosscheck.cli.app import main

if __name__ == "__main__":
    main()
