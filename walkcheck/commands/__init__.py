"""The subcommands of `walkcheck`."""
