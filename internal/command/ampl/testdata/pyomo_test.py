"""Runs real Pyomo against the built binary, and compares with real Ipopt.

Usage: SOLVER=path/to/minconnlp-tui IPOPT=path/to/ipopt python pyomo_test.py
"""

import contextlib
import logging
import os
import pathlib
import re
import subprocess
import tempfile
import unittest
from unittest import mock

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.common.tee import capture_output
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.ipopt import Ipopt

OURS, IPOPT = os.path.abspath(os.environ["SOLVER"]), os.path.abspath(os.environ["IPOPT"])
TOP = pathlib.Path(__file__).resolve().parents[4]
MANUAL = [TOP / "docs" / "pyomo-and-jump.md", TOP / "README.md"]  # the second uses the model of the first
Condition = pyo.TerminationCondition


def hs71(sense=pyo.minimize, upper=5):
    """Hock and Schittkowski's problem 71. With upper=4.5, an upper bound binds too."""
    m = pyo.ConcreteModel()
    m.x = x = pyo.Var([1, 2, 3, 4], bounds=(1, upper), initialize={1: 1, 2: upper, 3: upper, 4: 1})
    m.cost = pyo.Objective(expr=int(sense) * (x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3]), sense=sense)
    m.product = pyo.Constraint(expr=x[1] * x[2] * x[3] * x[4] >= 25)
    m.sphere = pyo.Constraint(expr=sum(x[j] ** 2 for j in x) == 40)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    for name in ("ipopt_zL_out", "ipopt_zU_out", "rc"):
        m.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    return m


def rosenbrock(n):
    m = pyo.ConcreteModel()
    m.x = x = pyo.Var(range(n), initialize=-1.2)
    m.cost = pyo.Objective(expr=sum(100 * (x[j + 1] - x[j] ** 2) ** 2 + (1 - x[j]) ** 2 for j in range(n - 1)))
    return m


def infeasible():
    m = rosenbrock(2)
    m.disc = pyo.Constraint(expr=m.x[0] ** 2 + m.x[1] ** 2 <= 1)
    m.large = pyo.Constraint(expr=m.x[0] + m.x[1] >= 3)
    return m


def solve(model, executable=OURS, load=True, **options):
    """Returns the results and what tee=True showed."""
    solver = pyo.SolverFactory("ipopt", executable=executable)
    with capture_output() as shown, LoggingIntercept():
        results = solver.solve(model, tee=True, options=options, symbolic_solver_labels=True, load_solutions=load)
    return results, shown.getvalue()


def solve_contrib(model, executable=OURS, **config):
    """Returns the results and what Pyomo logged."""
    with LoggingIntercept(level=logging.WARNING) as logged:
        return Ipopt(executable=executable).solve(model, **config), logged.getvalue()


def iterations(shown):
    return int(re.search(r"Number of Iterations\.*: (\d+)", shown)[1])


def answer(m):
    numbers = [m.cost(), m.dual[m.product], m.dual[m.sphere]]
    for x in m.x.values():
        numbers += [x.value, m.ipopt_zL_out.get(x, 0), m.ipopt_zU_out.get(x, 0)]
    return numbers


class Case(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def assertClose(self, got, want):
        for a, b in zip(got, want, strict=True):
            self.assertAlmostEqual(a, b, delta=1e-4, msg=f"{got} against {want}")

    def assertAsIpopt(self, build, **options):
        """Returns our solved model, and what was shown."""
        ours, theirs = build(), build()
        results, shown = solve(ours, **options)
        self.assertTrue(pyo.check_optimal_termination(results), shown)
        pyo.assert_optimal_termination(solve(theirs, IPOPT, **options)[0])
        self.assertClose(answer(ours), answer(theirs))
        return ours, shown


class Options(Case):
    def test_common_options(self):
        for name, value in {
            "tol": 1e-8, "max_iter": 500, "max_cpu_time": 60, "max_wall_time": 60.0, "constr_viol_tol": 1e-8,
            "print_level": 0, "hessian_approximation": "limited-memory", "nlp_scaling_method": "none",
            "warm_start_init_point": "yes", "linear_solver": "mumps", "mu_strategy": "adaptive", "bound_push": 1e-6,
            "acceptable_tol": 1e-5, "halt_on_ampl_error": "yes", "OF_mu_init": 0.01,
        }.items():
            with self.subTest(name):
                self.assertAsIpopt(hs71, **{name: value})

    def test_every_option_of_ipopt_is_accepted(self):
        listed = subprocess.run([IPOPT, "-="], capture_output=True, text=True, check=True).stdout
        ours = subprocess.run([OURS, "-="], capture_output=True, text=True, check=True).stdout
        names = set(re.findall(r"(?m)^\w+", listed)) - set(re.findall(r"(?m)^\w+", ours)) - {"maxit", "outlev"}
        self.assertGreater(len(names), 300)
        results, shown = solve(hs71(), **dict.fromkeys(names, 1))
        self.assertTrue(pyo.check_optimal_termination(results))
        (line,) = re.findall(r"Unused options of Ipopt: (.*)\.", shown)
        self.assertEqual(set(line.split(", ")), names)

    def test_misspelt_name(self):
        with self.assertRaises(ApplicationError):
            solve(hs71(), max_itre=5)

    def test_limits(self):
        for executable in (OURS, IPOPT):
            for limit in (0, 2):
                results, shown = solve(hs71(), executable, max_iter=limit)
                self.assertEqual((results.solver.termination_condition, iterations(shown)), (Condition.maxIterations, limit))
            for name in ("max_cpu_time", "max_wall_time"):
                self.assertEqual(solve(rosenbrock(50), executable, **{name: 1e-9})[0].solver.id // 100, 4)

    def test_default_allows_many_iterations(self):
        self.assertRegex(solve(hs71(), log_level="config")[1], r"max-iterations\W+3000")

    def test_tolerances(self):
        def count(**options):
            return iterations(solve(hs71(), **options)[1])

        self.assertLess(count(tol=0.1, constr_viol_tol=0.01), count(tol=1e-9, constr_viol_tol=0.01))
        self.assertLess(count(tol=0.5, constr_viol_tol=0.01), count(tol=0.5, constr_viol_tol=1e-11))

    def test_hessian(self):
        for theirs, ours in (("exact", "exact"), ("limited-memory", "quasi-newton")):
            self.assertRegex(solve(hs71(), hessian_approximation=theirs, log_level="config")[1], rf"hessian\W+{ours}")

    def test_options_file_wins(self):
        for executable in (OURS, IPOPT):
            pathlib.Path("mine.opt").write_text("# few\nmax_iter 2\n")
            self.assertEqual(iterations(solve(hs71(), executable, max_iter=1, option_file_name="mine.opt")[1]), 2)
            pathlib.Path("ipopt.opt").write_text("max_iter 3\n")
            self.assertEqual(iterations(solve(hs71(), executable)[1]), 3)

    def test_environment(self):
        for executable in (OURS, IPOPT):
            with mock.patch.dict(os.environ, ipopt_options="max_iter=2"):
                results, _ = solve_contrib(hs71(), executable, raise_exception_on_nonoptimal_result=False)
            self.assertEqual(results.extra_info.iteration_count, 2)

    def test_we_do_not_claim_to_be_ipopt(self):
        for flag in ("-v", "--version"):
            self.assertRegex(subprocess.run([OURS, flag], capture_output=True, text=True).stdout, r"(?i)^minconnlp-tui (?!.*ipopt)")
        results, shown = solve(hs71())
        self.assertNotIn("ipopt", (shown + results.solver.message).lower())

    def test_negative_objective_factor(self):
        def reversed_goal():
            m = hs71(pyo.maximize, 4.5)
            m.cost.sense = pyo.minimize
            return m

        ours, theirs = reversed_goal(), reversed_goal()
        solve(ours, obj_scaling_factor=-1)
        solve(theirs, IPOPT, obj_scaling_factor=-1)
        self.assertClose([x.value for x in ours.x.values()], [x.value for x in theirs.x.values()])


class Multistart(Case):
    def test_finds_the_minimum_that_one_start_misses(self):
        for executable, options, want in ((IPOPT, {}, 0.96715), (OURS, {}, 0.96715), (OURS, {"starts": 10}, -1.02990)):
            m = pyo.ConcreteModel()
            m.x = pyo.Var(bounds=(-2, 2), initialize=0.9)
            m.cost = pyo.Objective(expr=(m.x**2 - 1) ** 2 + m.x / 4)
            self.assertTrue(pyo.check_optimal_termination(solve(m, executable, **options)[0]))
            self.assertClose([m.x.value], [want])


class Suffixes(Case):
    def test_bound_multipliers(self):
        for sense in (pyo.minimize, pyo.maximize):
            m, _ = self.assertAsIpopt(lambda: hs71(sense, 4.5))
            self.assertGreater(int(sense) * m.ipopt_zL_out[m.x[1]], 0.1)
            self.assertLess(int(sense) * m.ipopt_zU_out[m.x[2]], -0.01)
            self.assertClose([m.rc[x] for x in m.x.values()], [m.ipopt_zL_out[x] + m.ipopt_zU_out[x] for x in m.x.values()])

    def test_scaling_factors(self):
        def scaled():
            m = hs71(pyo.maximize, 4.5)
            m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
            m.scaling_factor.update([(m.cost, 10), (m.product, 0.01), (m.sphere, 30), (m.x[2], 0.2)])
            return m

        _, shown = self.assertAsIpopt(scaled, nlp_scaling_method="user-scaling")
        self.assertIn("scaling_factor", shown)
        _, shown = self.assertAsIpopt(scaled, nlp_scaling_method="gradient-based")
        self.assertNotIn("scaling_factor", shown)

    def test_second_solve(self):
        for first in (OURS, IPOPT):
            for sense in (pyo.minimize, pyo.maximize):
                m = hs71(sense, 4.5)
                solve(m, first)
                before = answer(m)
                m.ipopt_zL_in, m.ipopt_zU_in = (pyo.Suffix(direction=pyo.Suffix.EXPORT) for _ in range(2))
                m.ipopt_zL_in.update(m.ipopt_zL_out)
                m.ipopt_zU_in.update(m.ipopt_zU_out)
                results, shown = solve(m, warm_start_init_point="yes", warm_start_bound_push=1e-9, mu_init=1e-9)
                self.assertTrue(pyo.check_optimal_termination(results))
                self.assertLessEqual(iterations(shown), 2)
                self.assertClose(answer(m), before)


class Contrib(Case):
    def test_reduced_costs_and_duals(self):
        for sense in (pyo.minimize, pyo.maximize):
            found = []
            for executable in (OURS, IPOPT):
                m = hs71(sense)
                loader = solve_contrib(m, executable)[0].solution_loader
                costs, duals = loader.get_reduced_costs(), loader.get_duals()
                found.append([costs[x] for x in m.x.values()] + [duals[m.product], duals[m.sphere]])
            self.assertClose(*found)
            self.assertAlmostEqual(found[0][0], int(sense) * 1.087871, places=5)

    def test_time_limit(self):
        self.assertEqual(solve_contrib(hs71(), time_limit=60)[0].termination_condition, TerminationCondition.convergenceCriteriaSatisfied)
        results, _ = solve_contrib(rosenbrock(50), time_limit=1e-9, raise_exception_on_nonoptimal_result=False)
        self.assertIn("time limit", results.extra_info.solver_message)

    def test_all_our_output_parses(self):
        for build in (hs71, infeasible):
            for options in ({}, {"print_level": 0}, {"print_level": 12}, {"log_level": "config", "mu_linear_decrease_factor": 0.1}):
                results, logged = solve_contrib(build(), solver_options=options, raise_exception_on_nonoptimal_result=False)
                self.assertNotRegex(logged, "Error parsing|iteration records|was empty")
                if not options:
                    self.assertEqual(len(results.extra_info.iteration_log), results.extra_info.iteration_count + 1)


class Endings(Case):
    def test_a_line_for_each_iteration(self):
        shown = solve(hs71())[1]
        self.assertEqual([int(k) for k in re.findall(r"(?m)^ *(\d+)", shown)], list(range(iterations(shown) + 1)))

    def test_failure_shows_the_diagnosis_and_the_way_to_the_explorer(self):
        self.assertEqual(solve(infeasible(), IPOPT)[0].solver.termination_condition, Condition.infeasible)
        results, shown = solve(infeasible(), log="failed.jsonl")
        self.assertEqual(results.solver.termination_condition, Condition.infeasible)
        self.assertRegex(shown, r"Finding: .*(disc|large)")
        self.assertIn("minconnlp-tui replay failed.jsonl", shown)
        subprocess.run([OURS, "export", "failed.jsonl"], capture_output=True, check=True)

    def test_code_100_is_not_optimal_to_pyomo(self):
        results, _ = solve(hs71(), tol=1e-30)
        self.assertEqual((results.solver.id, results.solver.termination_condition), (100, Condition.optimal))
        self.assertFalse(pyo.check_optimal_termination(results))

    def test_integer_variables(self):
        def mixed():
            m = hs71()
            m.x[2].domain = pyo.Integers
            return m

        results, _ = solve(mixed(), load=False)
        self.assertEqual(results.solver.id, 502)
        self.assertIn("relax_integrality=1", results.solver.message)
        ours, theirs = mixed(), mixed()
        self.assertTrue(pyo.check_optimal_termination(solve(ours, relax_integrality=1)[0]))
        solve(theirs, IPOPT)
        self.assertClose(answer(ours), answer(theirs))


class Files(Case):
    def test_forms_that_the_library_reads(self):
        """Ipopt reads through the AMPL Solver Library, and writes its .sol file with it."""
        m = hs71()
        m.write("m.nl")
        text = pathlib.Path("m.nl").read_text()
        for form, changed in {
            "capital": "G" + text[1:],
            "no options": "g0" + text[text.index("\n"):],
            "NaN not taken": text.replace("\nO0 0\n", "\nO0 0\no35\no22\nv0\nn0\nnNaN\n"),
            "implies": text.replace("\nO0 0\n", "\nO0 0\no2\no72\no29\nv0\nn0\nn1\nn0\n"),
        }.items():
            with self.subTest(form):
                self.assertNotEqual(changed, text)
                pathlib.Path("m.nl").write_text(changed)
                found = []
                for executable in (OURS, IPOPT):
                    subprocess.run([executable, "m", "-AMPL"], capture_output=True, check=True)
                    body = pathlib.Path("m.sol").read_text().rpartition("\n\n")[2].partition("objno 0 0\n")[0]
                    found.append([float(word) for word in body.replace("Options", "-1").split()])
                self.assertClose(*found)


class Manual(Case):
    def test_examples(self):
        examples, names = re.findall(r"(?ms)^```python\n(.*?)^```", "".join(page.read_text() for page in MANUAL)), {}
        self.assertTrue(examples)
        with mock.patch.dict(os.environ, PATH=os.path.dirname(OURS) + os.pathsep + os.environ["PATH"]), capture_output():
            for example in examples:
                exec(example, names)
                pyo.assert_optimal_termination(names["results"])


if __name__ == "__main__":
    unittest.main()
