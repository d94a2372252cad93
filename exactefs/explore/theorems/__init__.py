"""Conjectures decided for every instance of a size: the engine and the search, side by side.

`proving` answers `prove --agents`, and `bounds` answers `worst --prove`. Both hand each size to
`sizes`. May use the engine and conjectures.
"""
