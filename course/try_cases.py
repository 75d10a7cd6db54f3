# Defines try_cases(), which checks the programming exercises.
from collections.abc import Callable
from copy import deepcopy

import numpy as np


def try_cases(function: Callable, cases: dict) -> None:
    """Run a function on each case, and name the first that it gets wrong."""
    for number, (name, (arguments, right)) in enumerate(cases.items(), 1):
        failure = f'Not yet. Case {number} of {len(cases)} fails: "{name}".\n'
        failure += f"{function.__name__}{arguments}\n"
        try:
            result = function(*deepcopy(arguments))
        except Exception:
            print(f"{failure}raises an error.")
            raise
        try:
            values = np.real_if_close(np.array(result, dtype=complex))
        except (TypeError, ValueError):
            values = None
        if result is None or values is None or values.shape != np.shape(right):
            shown = "nothing" if result is None else repr(result)
        elif not np.allclose(values, right, rtol=1e-4, atol=1e-12):
            shown = ", ".join(f"{value:.6g}" for value in values.flat)
            shown = f"({shown})" if values.ndim else shown
        else:
            continue
        print(f"{failure}returns {shown}, and should return {right}.")
        return
    print(f"Right. All {len(cases)} cases pass.")
