"""The operating system: output files, the clock, workers and their jobs.

May use the model's errors and numbers; knows nothing of contracts.
"""
