"""The command line: one module a command, each parsing options, calling the API and printing."""
