"""`python -m exactefs`."""

from exactefs.cli import main

if __name__ == "__main__":
    main()
