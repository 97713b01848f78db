from shopsched.cli.app import main

main()
