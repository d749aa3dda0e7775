import sys


def main() -> None:
    """The `longboot` command. Ctrl-C gives no traceback even while it loads."""
    try:
        from longboot import cli

        cli.main()
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
