"""The operating system: output files, worker processes and clusters."""
