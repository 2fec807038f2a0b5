"""Two fluids that wet solids of any shape.

A `Case` has the keys of a case file, and may hold NumPy arrays. `run` does what the command does, and a `Simulation`
is stepped by hand. Bad input raises `ValueError`, and a run that fails `RuntimeError`.

    import meniscus

    simulation = meniscus.Simulation(meniscus.Case.builtin("flat_spreading", {"wetting.contact_angle": 60}))
    simulation.run_until(1.0)
    phase = simulation.field("phase")
"""

from . import _native
from ._case import Case
from ._messages import MeniscusWarning
from ._run import Results, run
from ._simulation import Simulation

__all__ = ["Case", "MeniscusWarning", "Results", "Simulation", "run"]
__version__: str = _native.VERSION
