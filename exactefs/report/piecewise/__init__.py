"""Results for every value of a parameter. Importing this registers their blocks and JSON.

May use the rest of report, files and the model.
"""

from exactefs.files import parametric as forms
from exactefs.model.parametric.claims import ParametricClaim
from exactefs.model.parametric.instance import ParametricInstance
from exactefs.model.parametric.results import (
    PiecewiseComparison,
    PiecewiseSolution,
    PiecewiseVerification,
)
from exactefs.report.describe import as_json, describe
from exactefs.report.piecewise import claims, optima

describe.register(ParametricInstance, optima.instance_blocks)
describe.register(PiecewiseSolution, optima.solution_blocks)
describe.register(PiecewiseComparison, optima.comparison_blocks)
describe.register(ParametricClaim, claims.claim_blocks)
describe.register(PiecewiseVerification, claims.verification_blocks)

as_json.register(PiecewiseSolution, forms.piecewise_json)
as_json.register(PiecewiseComparison, forms.piecewise_comparison_json)


@as_json.register
def _(result: PiecewiseVerification) -> object:
    at_witness = result.at_witness and as_json(result.at_witness)
    return forms.piecewise_verification_json(result) | {"at_witness": at_witness}


@as_json.register
def _(result: ParametricInstance) -> object:
    from exactefs.files.instances import instance_json

    return instance_json(result)
