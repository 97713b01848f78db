"""Versions of the program and of the files that it stores."""

__version__ = "0.1.0"

FORMAT_VERSION = 1
# An instance in JSON has this version if a reader of the first would miss some of its rules.
RULES_FORMAT_VERSION = 2
