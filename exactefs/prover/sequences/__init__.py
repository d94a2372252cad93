"""Goals about sequences, unknown functions and their sums. `proving.py` is the way in.

The other tactics know only finitely many facts about finitely many atoms. These modules find the
right ones for them: instances of what is assumed for all values, and sums of such instances.
"""
