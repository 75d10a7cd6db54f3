"""SciPy's continuous laws, as quadrature rules that hold their accuracy in the far tails."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from qlib._numerics import TINY, Array
from qlib.distributions._law import Arrivals, QuadratureLaw

_GAUSS = special.roots_legendre(16)
_LOBATTO_NODES = np.hstack([-1, special.roots_jacobi(15, 1, 1)[0], 1])
_LOBATTO = _LOBATTO_NODES, 2 / (17 * 16 * special.eval_legendre(16, _LOBATTO_NODES) ** 2)
_MAX_PANELS = 20_000


@contextmanager
def quiet() -> Iterator[None]:
    """SciPy's laws warn freely at the extreme times that quadrature visits."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        yield


def describe(law: Any) -> str:
    if not hasattr(law, "dist"):
        return str(law)
    arguments = [f"{value:.15g}" for value in law.args]
    arguments += [f"{key}={value:.15g}" for key, value in law.kwds.items()]
    name = type(law.dist).__name__ if law.dist.name == "Distribution" else law.dist.name
    return f"{name}({', '.join(arguments)})"


class ScipyLaw(QuadratureLaw):
    """Integrates the density panel by panel: many laws compute `sf` and `isf` by subtraction."""

    def __init__(self, name: str, law: Any) -> None:
        self._name, self._law = name, law
        with quiet():
            self._lowest, self._highest = (max(float(end), 0.0) for end in law.support())
            quantile = getattr(law, "ppf", None) or law.icdf
            self._quantiles = quantile(np.append(np.arange(1, 32) / 32, [0.99, 0.999]))
            # The scale is a high quantile, since a skewed law's median can be absurdly small.
            self._median, self._scale = float(self._quantiles[15]), float(self._quantiles[-1])
            if not 0 < self._median <= self._scale < math.inf:
                raise ValueError(f"{name} has no usable median; check the parameters of {self}")
            # The cdf can be slow or rough, so it is consulted only if the density hides some mass.
            for use_cdf in (False, True):
                self._panels = self._fit_panels(use_cdf)
                self._rule = self._weigh(*self._panels)
                self._mass = self._listed_moment(0) + self._remote_moment(0)
                if abs(self._mass - 1) < 1e-10:
                    break
        if not abs(self._mass - 1) < 1e-9:
            raise ValueError(
                f"the density of {name}, {self}, integrates to {self._mass:.12g}, not 1; "
                "draw samples from it and pass qlib.Empirical(samples)"
            )
        if not math.isfinite(self._scaled_moment(1)):
            raise ValueError(f"{name} has no finite mean; choose a lighter tail than {self}")

    def __repr__(self) -> str:
        return describe(self._law)

    @property
    def _support(self) -> tuple[float, float]:
        return self._lowest, self._highest

    def _fit_panels(self, use_cdf: bool) -> tuple[Array, Array]:
        """Halve each panel until two rules agree on its own mass, however small that is."""
        edges = self._first_edges()
        left, right = edges[:-1], edges[1:]
        accepted = []
        while 0 < len(left) < _MAX_PANELS:
            # Lobatto's rule includes the ends, where a jump can hide from Gauss's.
            gauss, lobatto = (
                self._apply(rule, left, right)[1].sum(1) for rule in (_GAUSS, _LOBATTO)
            )
            noise = 1e-12 + 1e-15 * right / (right - left)
            done = abs(gauss - lobatto) <= noise * gauss + TINY
            if use_cdf:
                done &= abs(self._law.cdf(right) - self._law.cdf(left) - gauss) < 1e-11
            done |= self._is_sliver(left, right)
            keep = done & ((gauss > 0) | (lobatto > 0) | self._is_sliver(left, right))
            accepted.append((left[keep], right[keep]))
            middle = (left + right)[~done] / 2
            left, right = np.append(left[~done], middle), np.append(middle, right[~done])
        lefts, rights = zip(*accepted, (left, right), strict=True)
        left, right = np.sort(np.hstack(lefts)), np.sort(np.hstack(rights))
        if self._highest < math.inf:
            return left, right
        # Where an unbounded density gives out, its cdf often jumps to 1 as well.
        resolved = right <= right[np.isfinite(self._law.logpdf(right))].max(initial=self._scale)
        return left[resolved], right[resolved]

    def _first_edges(self) -> Array:
        """Edges that close in geometrically on the median and on each end of the support."""
        fractions = 4.0 ** -np.arange(1, 17)
        near = np.exp2(np.arange(math.log2(self._median) - 100, math.log2(self._scale) + 66, 2))
        # Only a power-law tail reaches further. Follow it until its density is about to underflow.
        remote = near[-1] * 4.0 ** np.arange(1, 130)
        remote = remote[self._law.logpdf(remote) + min(math.log(self._scale), 0) > -680]
        edges = [near, remote, self._quantiles]
        for point in (self._lowest, self._median, self._highest):
            edges += [point * (1 - fractions), point * (1 + fractions), [point]]
        inside = np.hstack(edges).clip(self._lowest, self._highest)
        return np.unique(inside[np.isfinite(inside)])

    def _is_sliver(self, left: Array, right: Array) -> Any:
        """Panels too narrow to sample a singular density, whose mass comes from the cdf."""
        return (right - left < 1e-9 * right) | (left == 0)

    def _apply(self, rule: tuple[Any, Any], left: Array, right: Array) -> tuple[Array, Array]:
        half = (right - left)[:, None] / 2
        times = left[:, None] + half * (1 + rule[0])
        weights = np.exp(self._law.logpdf(times) + np.log(half * rule[1]))
        return times, np.nan_to_num(weights, nan=0, posinf=0)

    def _weigh(self, left: Array, right: Array) -> tuple[Array, Array]:
        times, weights = self._apply(_GAUSS, left, right)
        slivers = self._is_sliver(left, right)
        for side, function in (
            (left < self._median, self._law.cdf),
            (left >= self._median, self._ccdf),
        ):
            if (chosen := slivers & side).any():
                mass = abs(function(right[chosen]) - function(left[chosen]))
                weights[chosen] = np.nan_to_num(mass)[:, None] * _GAUSS[1] / 2
        return times[weights > 0], weights[weights > 0]

    def _ccdf(self, times: Any) -> Any:
        return (getattr(self._law, "sf", None) or self._law.ccdf)(times)

    def _sf(self, time: float) -> float:
        with quiet():
            return float(self._ccdf(time))

    def _nodes(self, cuts: Array) -> tuple[Array, Array]:
        left, right = self._panels
        cuts = cuts[cuts > left[0]]
        inside = cuts[cuts < right[np.searchsorted(left, cuts) - 1]]
        with quiet():
            times, weights = self._weigh(np.union1d(left, inside), np.union1d(right, inside))
        return times, weights / (weights.sum() + self._remote_moment(0))

    def _listed_moment(self, order: int) -> float:
        """The panels' part of a moment, in units of the scale."""
        times, weights = self._rule
        with quiet():
            terms = (times / self._scale * weights ** (1 / order)) ** order if order else weights
        return float(terms.sum())

    def _remote_moment(self, order: int) -> float:
        """The rest of that moment, from a tail that goes on where SciPy's density has given out."""
        if self._highest < math.inf:
            return 0.0
        end = float(self._panels[1][-1])
        with quiet():
            logs = self._law.logpdf(end / np.array([4, 2, 1]))
            earlier, exponent = -np.diff(logs) / math.log(2) - 1
            size = float(np.exp(logs[-1] + math.log(end) + order * math.log(end / self._scale)))
            power_law = exponent > 0 and abs(exponent - earlier) < 1e-4
        if power_law:
            return size / float(exponent - order) if exponent > order + 1e-9 else math.inf
        # A density that stops near the scale has simply reached an end that it did not declare.
        if end > 1e3 * self._scale and size > 1e-9 * self._listed_moment(order):
            raise ValueError(
                f"moment {order} of {self._name}, {self}, lies past the limit of what its density "
                "can resolve; choose a lighter tail, or truncate it"
            )
        return 0.0

    def _scaled_moment(self, order: int) -> float:
        return (self._listed_moment(order) + self._remote_moment(order)) / self._mass

    @cached_property
    def _exact_mean(self) -> Fraction:
        integrated = self._scale * self._scaled_moment(1)
        with quiet():
            stated = float(self._law.mean())
        # SciPy's mean is exact where it has a closed form, and rough where it has none.
        return Fraction(stated if abs(stated - integrated) < 1e-13 * integrated else integrated)

    def _relative_moment(self, order: int) -> float:
        return self._scaled_moment(order) * (self._scale / self.mean()) ** order

    @property
    def _relative_variance(self) -> float:
        times, weights = self._rule
        remote = self._remote_moment(2) * (self._scale / self.mean()) ** 2
        return float(weights @ (times / self.mean() - 1) ** 2) + remote

    def _arrivals(self, rate: float, size: int) -> Arrivals:
        near = super()._arrivals(rate, size)
        load = rate * self._scale
        return near._replace(
            tail=near.tail + self._remote_moment(0),
            excess=near.excess + load * self._remote_moment(1),
            second_excess=near.second_excess + load**2 * self._remote_moment(2) / 2,
        )
