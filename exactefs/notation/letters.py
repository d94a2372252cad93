"""The letters that have names: `\\beta`, `β` and `beta` are all the name `beta`."""

_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
    "Upsilon Phi Psi Omega ell eps"
)
LETTERS = frozenset(_GREEK.split())
