"""The program's entry point."""


def main() -> None:
    try:
        from shopsched.cli import app
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    app.main()


if __name__ == "__main__":
    main()
