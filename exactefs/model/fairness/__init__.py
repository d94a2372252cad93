"""A notion of fairness is data: linear rows over the agents' views and subsidies.

`notions` has the table of those with a name, `conditions` turns a condition's text into rows, and
`weights` reads the agents' weights. The checkers define all of it again, on their own.
"""

from exactefs.model.fairness.notions import COMPARED, NOTIONS, Fairness, notion_name, to_fairness
from exactefs.model.fairness.rows import LinearRow, RowKey

__all__ = ["COMPARED", "NOTIONS", "Fairness", "LinearRow", "RowKey", "notion_name", "to_fairness"]
