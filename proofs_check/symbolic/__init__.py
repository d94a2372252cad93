"""The home of `Step`, which saved pickles name by this path. It may use the standard library."""
