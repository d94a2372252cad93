"""Polynomials are built from known roots, so every answer has a closed form."""

from fractions import Fraction as F
from functools import reduce
from itertools import product
from math import inf
from random import Random

import pytest
from flint import fmpz_poly

from proofs_check.algebra.signs import (
    Interval,
    Root,
    cutting_at,
    plainest,
    roots,
    sign_at,
    sign_changes,
    signs,
)
from proofs_check.algebra.univariate import (
    Ratio,
    cleared,
    common_factor,
    constant,
    dense,
    derivative,
    divided,
    minus,
    plus,
    ratio,
    scaled_value,
    times,
)

TWO = (-2, 0, 1)
LINE = Interval.of(-inf, inf)
FLAGS = list(product((False, True), repeat=2))


def with_roots(*numbers):
    return reduce(times, [(-F(x).numerator, F(x).denominator) for x in numbers], (1,))


def sqrt2():
    return Root(TWO, F(1), F(2))


def polynomials(count):
    random = Random(1)
    for _ in range(count):
        yield dense(random.randint(-4, 4) for _ in range(random.randint(0, 4)))


def flint(polynomial):
    return fmpz_poly([*polynomial])


def test_arithmetic_agrees_with_flint():
    for a, b in product(polynomials(14), repeat=2):
        assert flint(plus(a, b, a)) == 2 * flint(a) + flint(b)
        assert flint(minus(a, b)) == flint(a) - flint(b)
        assert times(a, b) == tuple((flint(a) * flint(b)).coeffs())
        assert flint(derivative(a)) == flint(a).derivative()
        if b:
            assert divided(times(a, b), b) == a
            found = divided(a, b)
            assert not found or times(found, b) == a


def test_fractions_are_cleared_by_a_positive_factor():
    assert cleared([F(1, 6), F(-3, 4), 2, 0]) == (2, -9, 24)
    assert scaled_value((1, 2, 3), F(5, 7)) == 49 + 70 + 75
    assert divided((0, 3), (0, 2)) == divided((1, 1), (0, 1)) == ()


def test_the_common_factor_is_flints():
    for a, b, shared in product([x for x in polynomials(9) if x], repeat=3):
        left, right = times(a, shared), times(b, shared)
        expected = flint(left).gcd(flint(right))
        assert flint(common_factor(left, right)) == expected // expected.content()


def test_a_factor_that_only_the_values_share_is_not_taken():
    # At 512, which is tried first, the second is a multiple of the first.
    assert common_factor((1, 1), (514, 1)) == common_factor((514, 1), (1, 1)) == (1,)


def test_a_factor_whose_value_is_1_at_a_small_base_is_found():
    left, right = times((-255, 1), (0, 1)), times((-255, 1), (1, 0, 1))
    assert common_factor(left, right) == common_factor(right, left) == (-255, 1)


def test_ratios_are_in_lowest_terms_and_follow_the_fractions():
    assert ratio(times((2, 2), (0, 3)), times((1, 1), (0, 0, -4, 8))) == Ratio((-3,), (0, 2, -4))
    assert ratio((), (5, 1)) == constant(0) == Ratio(())
    assert constant(F(-2, 3)) == Ratio((-2,), (3,))
    assert ratio((4,), (1, 2)) == Ratio((4,), (1, 2))
    with pytest.raises(ZeroDivisionError):
        ratio((), ())
    assert len({Ratio((1,)), constant(1), Interval.of(F(0), F(1))}) == 2
    some, x = [ratio(a, b) for a, b in product(polynomials(5), repeat=2) if b][:9], F(11, 7)
    assert Ratio((1, 2), (0, 0, 3)).at(x) == (1 + 2 * x) / (3 * x * x)
    for a, b in product([*some, constant(0), Ratio((1, 2))], repeat=2):
        assert ((a + b).at(x), (a - b).at(x)) == (a.at(x) + b.at(x), a.at(x) - b.at(x))
        assert (a * b).at(x) == a.at(x) * b.at(x)
        assert not b or (a / b).at(x) == a.at(x) / b.at(x)


@pytest.mark.parametrize(
    ("polynomial", "low", "high"),
    [
        (TWO, 2, 1),
        (TWO, 1, 1),
        (TWO, 2, 3),
        (TWO, -2, 2),
        (times(TWO, TWO), 1, 2),
        (with_roots(1, 2, 3), 0, 4),
        (with_roots(1, 2), 1, 3),
        (with_roots(1, 2), 0, 2),
        ((), 0, 1),
    ],
)
def test_a_root_must_be_isolated(polynomial, low, high):
    with pytest.raises(ValueError, match="isolate"):
        Root(polynomial, F(low), F(high))


def test_roots_compare_exactly():
    close = F(14142135623730950488016887242096980785696, 10**40)
    assert -inf < F(1) < close < sqrt2() < close + F(1, 10**40) < F(2) < inf
    assert -inf < sqrt2() < inf
    assert F(1) < sqrt2() < F(2)
    assert sqrt2() != "text"
    assert [sqrt2().compare(x) for x in (-inf, F(1), F(2), inf)] == [1, 1, -1, -1]
    assert [sqrt2().compare(Root((-x, 0, 1), F(1, 2), F(2))) for x in (1, 3)] == [1, -1]
    assert sqrt2() == Root(times(TWO, (5, 1)), F(7, 5), F(9))
    assert sqrt2() > Root(TWO, F(-2), F(0))
    assert sqrt2() < Root((-2 * 10**30 - 1, 0, 10**30), F(1), F(2))
    assert sqrt2() > Root((-2 * 10**30 + 1, 0, 10**30), F(1), F(2))
    assert not sqrt2() < sqrt2()


def test_a_rational_root_compares_with_the_ends_of_another():
    def one():
        return Root((-1, 1), F(0), F(2))

    assert one() == F(1)
    assert one() < Root(with_roots(F(3, 2)), F(1), F(2))
    assert one() > Root(with_roots(F(1, 2)), F(0), F(1))
    assert Root((-3, 1), F(2), F(4)) > Root(with_roots(1, 3), F(0), F(2))
    assert Root((1, 1), F(-2), F(0)) < Root(with_roots(1, -1), F(0), F(2))


def test_narrowing_halves_the_ends_and_keeps_the_root():
    for root, ends in [
        (Root((-1, 1), F(0), F(2)), (F(1, 2), F(3, 2))),
        (Root((-4, 1), F(3), F(5)), (F(7, 2), F(9, 2))),
        (Root((-1, 1), F(0), F(4)), (0, 2)),
        (Root((3, -1), F(0), F(4)), (2, 4)),
    ]:
        root.narrow()
        assert (root.low, root.high) == ends


def test_the_sign_at_a_root_is_exact():
    assert sign_at((), sqrt2()) == sign_at(times(TWO, (1, 7)), sqrt2()) == 0
    assert sign_at((-2 * 10**30 - 1, 0, 10**30), sqrt2()) == -1
    assert sign_at((-2 * 10**30 + 1, 0, 10**30), sqrt2()) == 1
    assert sign_at(with_roots(1, 2), sqrt2()) == -1
    assert sign_at(with_roots(10, 11), Root((-21, 2), F(10), F(11))) == -1


def test_descartes_counts_real_roots_exactly_when_all_are_real():
    polynomial = with_roots(F(1, 3), F(1, 2), F(1, 2), 2, -1)
    ends = [F(-2), F(-1), F(1, 4), F(1, 3), F(2, 5), F(5, 6), F(7, 3)]
    for low, high in product(ends, repeat=2):
        if low < high:
            inside = sum(low < x < high for x in (F(1, 3), F(1, 2), F(1, 2), 2, -1))
            assert sign_changes(polynomial, low, high) == inside


def test_roots_and_signs_on_every_kind_of_interval():
    random, grid = Random(2), [F(k, 2) for k in range(-4, 5)]
    for _ in range(60):
        known = random.choices(grid, k=random.randint(0, 4))
        polynomial = times(with_roots(*known), random.choice([(1,), (-1,), (1, 0, 1)]))
        low, high = sorted(random.choices([-inf, *grid, inf], k=2))
        for includes in FLAGS:
            above, below = includes
            values = [
                x
                for x in (F(k, 4) for k in range(-12, 13))
                if (low < x or (above and low == x)) and (x < high or (below and x == high))
            ]
            interval = Interval.of(low, high, includes)
            assert bool(interval) == bool(values)
            if values:
                assert sorted(roots(polynomial, interval)) == sorted(set(known) & set(values))
                found = [Ratio(polynomial).at(x) for x in values]
                assert signs(polynomial, interval) == {(y > 0) - (y < 0) for y in found}


def test_irrational_ends_and_double_roots():
    below, above = sorted(roots(times(TWO, TWO), LINE))
    assert signs(times(TWO, TWO), LINE) == {0, 1}
    assert signs(TWO, Interval.of(below, above)) == {-1, 0}
    assert signs(TWO, Interval.of(below, above, (False, False))) == {-1}
    assert signs(TWO, Interval.of(sqrt2(), sqrt2())) == signs((), LINE) == {0}
    assert signs((-3, 2), Interval.of(F(0), sqrt2())) == {-1}
    assert signs((-3, 2), Interval.of(sqrt2(), F(2))) == {-1, 0, 1}
    assert signs((-7, 5), Interval.of(sqrt2(), inf)) == {1}


def test_far_roots_and_a_dip_of_length_1e_minus_30_are_found():
    assert sorted(roots(with_roots(-1000, 1000), LINE)) == [-1000, 1000]
    assert len(roots((-3, -3, 2), LINE)) == len(roots((-9, -9, 1), LINE)) == 2
    dip = with_roots(F(1, 3), F(1, 3) + F(1, 10**30))
    assert signs(dip, Interval.of(F(0), F(1))) == {-1, 0, 1}


def test_intervals_meet_and_hold_their_inner_value():
    left, right = Interval.of(F(0), F(2), (True, False)), Interval.of(F(1), inf, (False, True))
    assert (left & right) == Interval.of(F(1), F(2), (False, False))
    assert (left.includes, right.includes, LINE.includes) == (FLAGS[2], FLAGS[0], FLAGS[0])
    assert Interval.of(F(0), F(1)).includes == (True, True)
    for low, high, inner in [
        (-inf, inf, 0),
        (-inf, F(1, 2), 0),
        (-inf, F(0), -1),
        (F(5, 2), inf, 3),
        (F(3), F(12), 6),
        (F(-12), F(-3), -9),
        (F(1), F(2), F(3, 2)),
        (F(1, 10), F(1, 5), F(1, 6)),
    ]:
        assert Interval.of(low, high, (False, False)).inner == inner
    assert Interval.of(F(1), sqrt2(), (False, False)).inner > 1
    close = Interval.of(sqrt2(), Root((-2001, 0, 1000), F(1), F(2)), (False, False))
    assert 2 < close.inner**2 < F(2001, 1000)


def test_the_plainest_fraction_has_the_least_denominator():
    for a, width in product(range(-9, 30), (0, 1, 5)):
        low, high = F(a, 23), F(a + width, 23)
        every = (F(p, q) for q in range(1, 24) for p in range(-q, 2 * q))
        assert plainest(low, high) == next(x for x in every if low <= x <= high)


def test_a_supplied_cut_is_the_middle_one_of_those_strictly_inside():
    cut = cutting_at(map(F, [9, 2, 3, 5, 7, 7, 11]))
    ends = [(0, 12), (2, 5), (3, 7), (7, 11), (9, 20), (3, 5), (7, 9), (11, 12), (0, 2)]
    assert [cut(F(low), F(high)) for low, high in ends] == [7, 3, 5, 9, 11, 4, 8, F(23, 2), 1]


def test_a_constant_factor_multiplies():
    assert [times((k,), (3, 4)) for k in (1, 2)] == [(3, 4), (6, 8)]
