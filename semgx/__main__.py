"""`python -m semgx` is the `semgx` command."""

from semgx.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
