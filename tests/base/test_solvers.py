from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog, nnls

from shakeway.base.solver.milp import solve_milp
from shakeway.base.solver.program import Program
from shakeway.base.solver.relaxation import solve_relaxation
from shakeway.selection.sparse_fit import fit_sparsely

SEEDS = st.integers(0, 10**6)


def random_program(seed, rows=9, candidates=7):
    random = np.random.default_rng(seed)
    reaches = (random.random((rows, candidates)) < 0.4).astype(float)
    return Program(
        reaches, 10 ** random.uniform(-3.4, -1.7, rows), random.choice([0.44, 0.56], rows)
    )


def best_objective(program, columns):
    """With no bounds and no binaries, for one choice of maps."""
    rows, slack = program.reaches[:, columns] / program.target[:, None], np.eye(len(program.target))
    costs = [*np.zeros(len(columns)), *program.weight, *program.weight]
    return linprog(costs, A_eq=np.hstack([rows, slack, -slack]), b_eq=np.ones(len(slack))).fun


class DenseGram:
    def __init__(self, matrix, target):
        self._gram, self.with_target = matrix.T @ matrix, matrix.T @ target
        self.diagonal = np.diag(self._gram).copy()

    def column(self, candidate):
        return self._gram[candidate]


@settings(max_examples=15)
@given(SEEDS, st.integers(1, 3))
def test_scip_finds_the_optimum_that_brute_force_does(seed, most):
    program = random_program(seed)
    solution = solve_milp(program, most, np.zeros(7), node_limit=10_000, gap_limit=0)
    brute_force = min(best_objective(program, list(each)) for each in combinations(range(7), most))
    assert np.count_nonzero(solution.rates) <= most
    assert program.objective(solution.rates) == pytest.approx(brute_force, abs=1e-5)
    assert solution.gap < 1e-5


@given(SEEDS)
def test_the_relaxation_is_optimal_when_it_fits_and_is_cut_down_when_not(seed):
    program = random_program(seed)
    assert program.objective(solve_relaxation(program, 7)) == pytest.approx(
        best_objective(program, list(range(7))), abs=1e-7
    )
    assert np.count_nonzero(solve_relaxation(program, 2)) <= 2


@pytest.mark.parametrize("nodes", [0, 1])
def test_scip_stopped_early_keeps_a_solution_no_worse_than_its_start(nodes):
    program = random_program(1, rows=40, candidates=120)
    start = solve_relaxation(program, 4)
    solution = solve_milp(program, 4, start, node_limit=nodes)
    assert solution.status == "totalnodelimit"
    assert 0 < solution.gap <= 1
    assert 0 < np.count_nonzero(solution.rates) <= 4
    assert program.objective(solution.rates) <= program.objective(start) + 1e-9


@given(SEEDS, st.integers(1, 12))
def test_the_sparse_fit_is_the_least_squares_fit_of_what_it_chose(seed, terms):
    random = np.random.default_rng(seed)
    matrix, target = (random.random((25, 40)) < 0.3).astype(float), random.random(25)
    chosen, weights = fit_sparsely(DenseGram(matrix, target), terms)
    assert len(set(chosen)) == len(chosen) <= terms
    np.testing.assert_allclose(weights, nnls(matrix[:, chosen], target)[0], atol=1e-8)


def test_exchanges_undo_a_greedy_mistake():
    # The third column is the best alone, but only the first two together fit exactly.
    matrix = np.array([[1, 0, 1], [0, 1, 1], [0, 0, 0.3]])
    chosen, weights = fit_sparsely(DenseGram(matrix, np.array([1, 1.1, 0])), 2)
    assert dict(zip(chosen, weights, strict=True)) == pytest.approx({0: 1, 1: 1.1})
