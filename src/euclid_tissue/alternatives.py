"""The best law with one, two and three terms, found without a penalty.

All single terms and all pairs of a coarse library are scored exactly, and the best pairs of many
kinds are extended by every third term. The leaders then have their exponents optimized.
"""

from collections.abc import Callable, Sequence

import numpy as np

from euclid_tissue.arrays import Array, Indices
from euclid_tissue.fitting import EXACT, fit_exponents, tangent_basis
from euclid_tissue.law import Law
from euclid_tissue.library import Library
from euclid_tissue.problem import Problem
from euclid_tissue.terms import Ogden, Term

MAX_TERMS = 3
_LEADERS = 6
_PAIRS_EXTENDED = 24


def best_laws(
    problem: Problem,
    library: Library,
    seeds: Sequence[Law] = (),
    allowed: Callable[[Term], bool] = lambda term: True,
) -> list[Law]:
    """The laws of least error with at most 1, 2 and 3 `allowed` terms.

    `seeds` are laws found in other ways, which compete too. Where one more term gains nothing,
    the shorter law is repeated.
    """
    terms, columns = _candidates(problem, library, allowed)
    if not terms:
        return []
    gram, moments = columns @ columns.T, columns @ problem.target
    everything = np.arange(len(terms))
    subsets = everything[:, None]
    laws: list[Law] = []
    for count in range(1, MAX_TERMS + 1):
        if laws and problem.mse_standardized(laws[-1]) < EXACT:
            laws.append(laws[-1])
            continue
        ranked = _ranked(subsets, gram, moments)
        starts = [[terms[i] for i in subset] for subset in _distinct(ranked, terms, _LEADERS)]
        starts += [list(seed.terms) for seed in seeds if len(seed) == count]
        if laws:
            starts += _extensions(problem, laws[-1], terms, columns)
        fitted = [fit_exponents(problem, start, library) for start in starts]
        laws.append(_simplest_of_the_best(problem, [*laws[-1:], *fitted]))
        if count == 1:
            subsets = np.column_stack(np.triu_indices(len(terms), 1))
        else:
            bases = np.reshape(_distinct(ranked, terms, _PAIRS_EXTENDED), (-1, count))
            added = np.tile(everything, len(bases))
            subsets = np.column_stack([bases.repeat(len(terms), axis=0), added]).astype(np.intp)
    return laws


def _candidates(
    problem: Problem, library: Library, allowed: Callable[[Term], bool]
) -> tuple[list[Term], Array]:
    """The coarse library and its columns (as rows) of unit length: dense near α = 0."""
    alphas = library.exponents.alphas
    wanted = np.sinh(np.linspace(np.arcsinh(alphas[0] / 4), np.arcsinh(alphas[-1] / 4), 120)) * 4
    picked = np.unique(np.searchsorted(alphas, wanted).clip(max=len(alphas) - 1))
    ogden = (library.canonical(library.exponents[index]) for index in picked)
    terms = [term for term in dict.fromkeys([*library.fixed, *ogden]) if allowed(term)]
    with np.errstate(over="ignore", invalid="ignore"):
        columns = np.array([problem.column(term) for term in terms])
        columns /= np.abs(columns).max(axis=1, keepdims=True)
    usable = np.isfinite(columns).all(axis=1)
    columns = columns[usable] / np.linalg.norm(columns[usable], axis=1, keepdims=True)
    return [term for term, ok in zip(terms, usable, strict=True) if ok], columns


def _ranked(subsets: Indices, gram: Array, moments: Array) -> Indices:
    """The subsets whose least-squares coefficients are all positive, best first."""
    blocks = gram[subsets[:, :, None], subsets[:, None, :]]
    regular = np.linalg.det(blocks) > 1e-13
    subsets, blocks = subsets[regular], blocks[regular]
    theta = np.linalg.solve(blocks, moments[subsets][..., None])[..., 0]
    positive = (theta > 0).all(axis=1)
    explained = (theta * moments[subsets]).sum(axis=1)[positive]
    return subsets[positive][np.argsort(-explained, kind="stable")]


def _distinct(ranked: Indices, terms: Sequence[Term], count: int) -> list[Indices]:
    """The best subset of each of the first `count` forms, telling the signs of α apart."""
    labels = [(term.name, isinstance(term, Ogden) and term.alpha > 0) for term in terms]
    best: dict[tuple[tuple[str, bool], ...], Indices] = {}
    for subset in ranked:
        best.setdefault(tuple(sorted(labels[index] for index in subset)), subset)
        if len(best) == count:
            break
    return list(best.values())


def _extensions(
    problem: Problem, law: Law, terms: Sequence[Term], columns: Array
) -> list[list[Term]]:
    """`law` with one more term: those that help most when its exponents may move a little."""
    basis = tangent_basis(problem, law)
    novel = columns - columns @ basis @ basis.T
    gains = novel @ problem.target / (np.linalg.norm(novel, axis=1) + 1e-9)
    leaders = _distinct(np.argsort(-gains)[:, None], terms, _LEADERS // 2)
    return [[*law.terms, terms[i]] for (i,) in leaders if terms[i] not in law.terms]


def _simplest_of_the_best(problem: Problem, laws: Sequence[Law]) -> Law:
    """Errors within 0.1% of each other are a tie, which the fewer parameters win."""
    errors = [max(problem.mse_standardized(law), EXACT) for law in laws]
    tied = [(law, e) for law, e in zip(laws, errors, strict=True) if e <= 1.001 * min(errors)]
    return min(tied, key=lambda pair: (len(pair[0].parameters), pair[1]))[0]
