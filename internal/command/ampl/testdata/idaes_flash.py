"""Initialises and solves an IDAES flash unit with each solver given, and compares the answers.

Usage, with conda-forge's idaes-pse: python idaes_flash.py path/to/minconnlp-tui path/to/ipopt
"""

import math
import sys

import idaes
import pyomo.environ as pyo
from idaes.core import FlowsheetBlock
from idaes.core.solvers import get_solver
from idaes.models.properties.activity_coeff_models.BTX_activity_coeff_VLE import BTXParameterBlock
from idaes.models.unit_models import Flash
from pyomo.common import Executable

# IDAES asks for MA57, which conda-forge's Ipopt lacks.
idaes.cfg.ipopt_v2.options.linear_solver = "mumps"


def flash(executable):
    Executable("ipopt").set_path(executable)
    m = pyo.ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    m.fs.properties = BTXParameterBlock(valid_phase=("Liq", "Vap"), activity_coeff_model="Ideal")
    m.fs.unit = unit = Flash(property_package=m.fs.properties)
    unit.inlet.flow_mol.fix(1)
    unit.inlet.temperature.fix(368)
    unit.inlet.pressure.fix(101325)
    unit.inlet.mole_frac_comp.fix(0.5)
    unit.heat_duty.fix(0)
    unit.deltaP.fix(0)
    unit.initialize()
    unit.heat_duty.fix(5000)
    results = get_solver().solve(m)
    pyo.assert_optimal_termination(results)
    vapour = unit.vap_outlet
    answer = [pyo.value(v) for v in (vapour.flow_mol[0], vapour.temperature[0], vapour.mole_frac_comp[0, "benzene"])]
    print(results.solver.message, answer)
    return answer


first, *others = map(flash, sys.argv[1:])
assert all(math.isclose(a, b, rel_tol=1e-5) for other in others for a, b in zip(first, other))
