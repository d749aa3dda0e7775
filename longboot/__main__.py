"""The entry point of the ``longboot`` command and of ``python -m longboot``."""

import gc
import sys


def main() -> None:
    """Run the command line. Ctrl-C gives no traceback, even while the modules are loading."""
    try:
        from longboot import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()  # Otherwise the interpreter goes through every object several times as it ends.


if __name__ == "__main__":
    main()
