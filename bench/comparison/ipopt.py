"""Ipopt through its C interface, for a linear programme with smooth terms added."""

import ctypes
import ctypes.util
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tests.oracle.program import Program

_INT, _NUMBER, _HANDLE = ctypes.c_int, ctypes.c_double, ctypes.c_void_p
_INTS, _NUMBERS = ctypes.POINTER(_INT), ctypes.POINTER(_NUMBER)
_OBJECTIVE = ctypes.CFUNCTYPE(_INT, _INT, _NUMBERS, _INT, _NUMBERS, _HANDLE)
_ROWS = ctypes.CFUNCTYPE(_INT, _INT, _NUMBERS, _INT, _INT, _NUMBERS, _HANDLE)
_JACOBIAN = ctypes.CFUNCTYPE(_INT, _INT, _NUMBERS, _INT, _INT, _INT, _INTS, _INTS, _NUMBERS, _HANDLE)
_HESSIAN = ctypes.CFUNCTYPE(_INT, _INT, _NUMBERS, _INT, _NUMBER, _INT, _NUMBERS, _INT, _INT, _INTS, _INTS, _NUMBERS,
                            _HANDLE)

Options = dict[str, int | float | str]
_SILENT: Options = {"print_level": 0, "sb": "yes"}
# A row, two variables, and the coefficient of their product in that row.
Product = tuple[int, int, int, float]
# The objective's terms in the curved variables, with their first and second derivatives.
Curves = Callable[[Any], tuple[Any, Any, Any]]


@dataclass
class Result:
    converged: bool
    values: Any
    objective: float
    # Processor time, without that in Python's callbacks, which a C++ caller would all but save.
    seconds: float


def _library() -> Any:
    library = ctypes.CDLL(ctypes.util.find_library("ipopt"))
    library.CreateIpoptProblem.restype = _HANDLE
    library.CreateIpoptProblem.argtypes = [_INT, _NUMBERS, _NUMBERS, _INT, _NUMBERS, _NUMBERS, _INT, _INT, _INT,
                                           _OBJECTIVE, _ROWS, _OBJECTIVE, _JACOBIAN, _HESSIAN]
    return library


def _pointer(array: Any) -> Any:
    return array.ctypes.data_as(_NUMBERS)


def _view(pointer: Any, count: int) -> Any:
    return np.ctypeslib.as_array(pointer, (count,))


class Ipopt:
    """Minimises  cost x + sum of curves(x[curved])  over the rows of `program` plus `products`."""

    def __init__(self, program: Program, products: list[Product], cost: Any, curved: Any) -> None:
        self._library = _library()
        self._matrix, self._cost, self._curved = program.matrix(), cost, curved
        self._row_lower, self._row_upper = (np.array(b, dtype=float) for b in (program.row_lower, program.row_upper))
        columns = np.array(products).reshape(-1, 4).T
        self._row, self._left, self._right = columns[:3].astype(int)
        self._factor = columns[3]
        entries = self._matrix.tocoo()
        self._entries = entries.data
        # Ipopt adds up entries that share a place.
        self._jacobian_places = (np.concatenate([entries.row, self._row, self._row]),
                                 np.concatenate([entries.col, self._left, self._right]))
        self._hessian_places = (np.concatenate([curved, np.maximum(self._left, self._right)]),
                                np.concatenate([curved, np.minimum(self._left, self._right)]))
        self._callback_seconds = 0.0

    def minimise(self, curves: Curves, lower: Any, upper: Any, start: Any, options: Options) -> Result:
        library, callbacks = self._library, self._callbacks(curves)
        problem = _HANDLE(library.CreateIpoptProblem(
            len(lower), _pointer(lower), _pointer(upper), len(self._row_lower), _pointer(self._row_lower),
            _pointer(self._row_upper), len(self._jacobian_places[0]), len(self._hessian_places[0]), 0, *callbacks))
        for name, value in (_SILENT | options).items():
            if isinstance(value, str):
                library.AddIpoptStrOption(problem, name.encode(), value.encode())
            elif isinstance(value, int):
                library.AddIpoptIntOption(problem, name.encode(), value)
            else:
                library.AddIpoptNumOption(problem, name.encode(), _NUMBER(value))
        values, objective = np.array(start, dtype=float), _NUMBER()
        self._callback_seconds, began = 0.0, time.process_time()
        status = library.IpoptSolve(problem, _pointer(values), None, ctypes.byref(objective), None, None, None, None)
        seconds = time.process_time() - began - self._callback_seconds
        library.FreeIpoptProblem(problem)
        return Result(status in (0, 1), values, objective.value, seconds)

    def _timed(self, prototype: Any, function: Callable[..., None]) -> Any:
        def call(count: int, x: Any, _: int, *rest: Any) -> int:
            began = time.process_time()
            function(_view(x, count) if x else None, *rest[:-1])
            self._callback_seconds += time.process_time() - began
            return 1
        return prototype(call)

    def _callbacks(self, curves: Curves) -> list[Any]:
        def objective(x: Any, out: Any) -> None:
            out[0] = self._cost @ x + curves(x[self._curved])[0].sum()

        def gradient(x: Any, out: Any) -> None:
            _view(out, len(x))[:] = self._cost
            _view(out, len(x))[self._curved] += curves(x[self._curved])[1]

        def rows(x: Any, count: int, out: Any) -> None:
            products = self._factor * x[self._left] * x[self._right]
            _view(out, count)[:] = self._matrix @ x + np.bincount(self._row, products, count)

        def jacobian(x: Any, _: int, count: int, row: Any, column: Any, out: Any) -> None:
            if out:
                _view(out, count)[:] = np.concatenate(
                    [self._entries, self._factor * x[self._right], self._factor * x[self._left]])
            else:
                _view(row, count)[:], _view(column, count)[:] = self._jacobian_places

        def hessian(x: Any, weight: float, row_count: int, multipliers: Any, _: int, count: int, row: Any, column: Any,
                    out: Any) -> None:
            if out:
                products = self._factor * _view(multipliers, row_count)[self._row] * (1 + (self._left == self._right))
                _view(out, count)[:] = np.concatenate([weight * curves(x[self._curved])[2], products])
            else:
                _view(row, count)[:], _view(column, count)[:] = self._hessian_places

        return [self._timed(_OBJECTIVE, objective), self._timed(_ROWS, rows), self._timed(_OBJECTIVE, gradient),
                self._timed(_JACOBIAN, jacobian), self._timed(_HESSIAN, hessian)]
