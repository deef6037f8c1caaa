"""A study: which specimens it has, where its files lie, and how a job of it is run."""
