"""`exactefs`, and `python -m exactefs`."""

import gc
import os
import sys


def main() -> None:
    # No float matrix here gains from threads, and each one costs time and memory to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports are made here, so that a failure or Ctrl-C is handled while the program still loads.
    try:
        from exactefs.cli import failures
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        print(f"exactefs cannot start: {error!r}.", file=sys.stderr)
        sys.exit(2)
    sys.exit(failures.guarded(_run))


def _run() -> int:
    # What is loaded now lives to the end, so the collector need not look at it, now or later.
    gc.disable()
    from exactefs.cli.app import app_for, run

    app = app_for(sys.argv[1:])
    gc.freeze()
    gc.enable()
    code = run(app)
    gc.freeze()  # nor on the way out
    return code


if __name__ == "__main__":
    main()
