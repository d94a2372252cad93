"""All that the reader knows. A command or a sign that is not listed here is refused."""


def _table(rows: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in rows.items() for word in words.split()}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# The symbol that the grammar sees, and the ways to write it.
SYMBOLS = _table(
    {
        "<": r"< \lt",
        ">": r"> \gt",
        "<=": r"<= \le \leq \leqslant \leqq",
        ">=": r">= \ge \geq \geqslant \geqq",
        "==": r"= == := \coloneqq \coloneq \triangleq",
        "!=": r"!= \ne \neq",
        "*": r"* \cdot \times \ast",
        "/": r"/ \div",
        "^": "^ **",
        "|": r"| \vert",
        "|(": r"\lvert",
        ")|": r"\rvert",
        "[": r"[ \lbrack",
        "]": r"] \rbrack",
        r"\{": r"\{ \lbrace",
        r"\}": r"\} \rbrace",
        ":": r": \colon \mid",
        "and": r"\land \wedge",
        "or": r"\lor \vee",
        "not": r"\lnot \neg",
        "implies": r"\implies \Rightarrow \Longrightarrow",
        "follows": r"\impliedby \Leftarrow \Longleftarrow",
        "iff": r"\iff \Leftrightarrow \Longleftrightarrow",
        "in": r"\in",
        "notin": r"\notin",
        "subset": r"\subseteq \subset",
        "without": r"\setminus \backslash \smallsetminus",
        "union": r"\cup",
        "meet": r"\cap",
        "forall": r"\forall",
        "exists": r"\exists",
        "to": r"-> \to \rightarrow \longrightarrow",
        "down": r"\downarrow \searrow",
        "up": r"\uparrow \nearrow",
        "mapsto": r"\mapsto",
        "infinity": r"\infty",
        "partial": r"\partial",
        "dots": r"... \dots \ldots \cdots \dotsc \dotsb \dotsm",
        "gap": r"\quad \qquad \hfill",
        "edge": r"$ \[ \] \( \)",
        "row": r"\\ \cr \newline",
        **{sign: sign for sign in ("+", "-", "(", ")", ",", ";", ".", "!", "&")},
        **{sign: sign for sign in (r"\lfloor", r"\rfloor", r"\lceil", r"\rceil")},
    }
)
FUNCTIONS = _table(
    {
        "log": r"\log \ln log ln",
        "exp": r"\exp exp",
        "sqrt": "sqrt",
        "max": r"\max max",
        "min": r"\min min",
        "supremum": r"\sup sup",
        "infimum": r"\inf",
        "argmax": r"\argmax argmax",
        "argmin": r"\argmin argmin",
        "sum": r"\sum sum",
        "product": r"\prod prod",
        "limit": r"\lim lim",
    }
)
# Commands of two arguments, and those that stand between the two in a group.
QUOTIENTS = _table(
    {"frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac", "binom": r"\binom \dbinom \tbinom"}
)
INFIX = {r"\over": "frac", r"\choose": "binom"}

# What makes another name of a letter: `\hat t` is `t_hat`, and `p^*` is `p_star`.
ACCENTS = _table(
    {
        "hat": r"\hat \widehat",
        "bar": r"\bar \overline",
        "tilde": r"\tilde \widetilde",
        "under": r"\underline \underbar",
        "check": r"\check",
        "cal": r"\mathcal \mathscr",
    }
)
MARKS = _table(
    {
        "star": r"* \ast \star",
        "dagger": r"\dagger \dag",
        "circ": r"\circ",
        "max": r"\max",
        "min": r"\min",
    }
)
LABELS = _words("max min opt star hat bar tilde under check cal dagger circ sup init avg tot")

UPRIGHT = _words(
    r"\mathrm \mathit \mathsf \mathtt \mathnormal \operatorname \textsc \textsf \texttt"
)
UPRIGHT_GROUPS = _words(r"\rm \sf \it \tt")
TEXT = _words(r"\text \textrm \textit \textup \textnormal \mbox \emph")
PROSE = _words(
    "for all every each any some if when whenever where with as is are an on in and or not "
    "implies iff then else otherwise such that mod even odd since because by given to of at "
    "hence so thus provided assuming unless only always times over integer integers real reals "
    "natural number numbers positive negative nonnegative nonpositive nonzero strictly weakly "
    "increasing decreasing nondecreasing nonincreasing monotone convex concave"
)

SPACES = _words(r"~ \, \: \; \> \! \thinspace \enspace \medspace \thickspace \negthinspace") | {
    "\\ "
}
LAYOUT = _words(
    r"\limits \nolimits \displaystyle \textstyle \scriptstyle \nonumber \notag \qedhere "
    r"\allowbreak \nobreak \strut \mathstrut \relax"
)
LAYOUT_WITH_ARGUMENT = _words(r"\label \tag \hspace \phantom \hphantom \vphantom \color")
# They show their argument as it is.
WRAPPERS = _words(
    r"\ensuremath \boxed \mathclap \smash \mathop \mathrel \mathbin \substack \lefteqn \textcolor "
    r"\underbrace \overbrace \overset \underset \stackrel"
)
SIZES = frozenset(
    rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")
)
DISPLAYS = _words(
    "equation align aligned gather gathered multline split eqnarray flalign displaymath math"
)

# What is refused by name, since it has a meaning that the plain language lacks.
REFUSALS = _table(
    {
        "There are no integrals.": r"\int \iint \iiint \oint int integral integrate",
        "There are no trigonometric functions.": (
            r"\sin \cos \tan \cot \arctan \arcsin \sinh \cosh \tanh sin cos tan arctan atan tanh"
        ),
        "There are no probabilities or expectations.": r"\Pr \mathbb Pr Var Cov",
        "There are no vectors.": r"\vec \mathbf \boldsymbol \bm \top \langle \| \lVert \Vert",
        "Write a remainder with floor, as in n - 2*floor(n/2).": r"\mod \bmod \pmod mod %",
        "There is little number theory.": r"\gcd \nmid gcd lcm",
        "State an exact comparison.": r"\approx \sim \simeq \ll \gg \lesssim \gtrsim \propto ≈",
        "State the two cases apart.": r"\pm \mp ±",
        r"Write \log_2 or \log_{10}.": r"\lg lg",
        "Write it with floor, abs or a case for each value.": "round sign sgn frac",
        r"Write \frac{d}{dx}, or derivative(TERM, x, x).": "dx dt",
    }
)
