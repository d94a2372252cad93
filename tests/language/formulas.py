"""Random texts in the whole language."""

from hypothesis import strategies as st

LEAVES = st.sampled_from(["0", "1", "2", "3", "0.25", "x", "y", "n"])
SHAPES = [
    *("({} + {})", "({} - {})", "({}*{})", "({}/{})", "{}/{}", "{}*{}", "({})^({})", "-{}^{}"),
    *("sqrt({})", "exp({})", "log({})", "abs({})", "floor({})", "ceil({})", "factorial({})"),
    *("max({}, {})", "min({}, {})", "binomial({}, {})"),
    *("sum({} + k, k, 1, {})", "product({}*k, k, {}, 3)"),
]
TERMS = st.recursive(
    LEAVES, lambda part: st.builds(str.format, st.sampled_from(SHAPES), part, part), max_leaves=6
)
_RELATIONS = st.sampled_from(["<", "<=", "==", "!=", ">=", ">"])
_JOINS = st.sampled_from(["({} and {})", "{} or {}", "({} implies {})", "not ({})"])
CONDITIONS = st.recursive(
    st.builds("{} {} {}".format, TERMS, _RELATIONS, TERMS),
    lambda part: st.builds(str.format, _JOINS, part, part),
    max_leaves=3,
)
FORMULAS = st.one_of(TERMS, CONDITIONS)
