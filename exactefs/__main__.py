"""`exactefs`, and `python -m exactefs`."""

import sys


def main() -> None:
    try:
        # Imported here, so that Ctrl-C is quiet while the program is still loading.
        from exactefs.cli.app import run

        run()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
