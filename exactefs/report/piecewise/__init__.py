"""Results for every value of a parameter. Importing this registers their blocks.

May use the rest of report and the model.
"""

from exactefs.model.parametric.claims import ParametricClaim
from exactefs.model.parametric.instance import ParametricInstance
from exactefs.model.parametric.results import (
    PiecewiseComparison,
    PiecewiseSolution,
    PiecewiseVerification,
)
from exactefs.report.describe import describe
from exactefs.report.piecewise import claims, optima

describe.register(ParametricInstance, optima.instance_blocks)
describe.register(PiecewiseSolution, optima.solution_blocks)
describe.register(PiecewiseComparison, optima.comparison_blocks)
describe.register(ParametricClaim, claims.claim_blocks)
describe.register(PiecewiseVerification, claims.verification_blocks)
