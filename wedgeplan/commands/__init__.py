"""The commands of the command line. Each module has a `register(subparsers)`."""
