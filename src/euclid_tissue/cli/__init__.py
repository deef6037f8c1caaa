"""The command `euclid-tissue`."""
