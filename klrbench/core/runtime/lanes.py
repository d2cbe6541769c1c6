"""One register of numbers, as a value in compiled code: load it, add, multiply, store.

The compiler vectorises only an innermost loop, and none that also prefetches. These let a loop say
what it means. They check no bounds. LLVM maps them to any processor's own instructions.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, config
from numba.core.codegen import get_host_cpu_features
from numba.extending import intrinsic, models, overload, register_model

# By the features that Numba compiles for, which also key its cache.
_FEATURES = config.CPU_FEATURES if config.CPU_FEATURES is not None else get_host_cpu_features()
WIDTH = 8 if "+avx512f" in _FEATURES else 4

_INT = ir.IntType(32)


class Lanes(numba.types.Type):
    """The type of such a value. A register holds twice as many float32 numbers."""

    def __init__(self, number: Any) -> None:
        self.number, self.width = number, WIDTH * 64 // number.bitwidth
        super().__init__(f"Lanes{self.width}x{number}")

    @property
    def vector(self) -> Any:
        return ir.VectorType(
            ir.DoubleType() if self.number == numba.float64 else ir.FloatType(), self.width
        )


register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.vector))


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Give the address of array[row, column], which are the first three arguments."""
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, args[0])
    return cgutils.get_item_pointer(context, builder, kind, array, args[1:3])


def _loader(array: Any, lanes: Lanes) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        stored = ir.VectorType(context.get_value_type(array.dtype), lanes.width)
        address = builder.bitcast(_address(context, builder, signature, args), stored.as_pointer())
        found = builder.load(address, align=4)
        return found if stored == lanes.vector else builder.fpext(found, lanes.vector)

    return generate


@intrinsic
def load(_typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Read array[row, column : column + WIDTH], widened if it is float32."""
    lanes = Lanes(numba.float64)
    return lanes(array, numba.intp, numba.intp), _loader(array, lanes)


@intrinsic
def load_like(_typing: Any, array: Any, row: Any, column: Any, lanes: Any) -> Any:
    """A register's worth from array[row, column], in the precision of `lanes`."""
    return lanes(array, numba.intp, numba.intp, lanes), _loader(array, lanes)


@intrinsic
def width_of(_typing: Any, lanes: Any) -> Any:
    """How many numbers they hold."""
    return numba.intp(lanes), lambda context, *_: context.get_constant(numba.intp, lanes.width)


@intrinsic
def zeros_for(_typing: Any, array: Any) -> Any:
    """Zeros in the array's precision."""
    lanes = Lanes(array.dtype)
    return lanes(array), lambda *_: lanes.vector(None)


@intrinsic
def store(_typing: Any, array: Any, row: Any, column: Any, lanes: Any) -> Any:
    """Write the lanes from array[row, column], which must have their precision."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args)
        builder.store(args[3], builder.bitcast(address, lanes.vector.as_pointer()), align=4)

    signature = numba.void(array, numba.intp, numba.intp, lanes)
    return (signature, generate) if array.dtype == lanes.number else None


@intrinsic
def prefetch(_typing: Any, array: Any, row: Any, column: Any) -> Any:
    """Start loading array[row, column], so that memory works while we compute. It cannot fault."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, _INT(0), _INT(2), _INT(1)])

    return numba.void(array, numba.intp, numba.intp), generate


@intrinsic
def spread(_typing: Any, number: Any) -> Any:
    """The number in every lane, as float64."""
    return Lanes(numba.float64)(numba.float64), _spreader(Lanes(numba.float64))


@intrinsic
def spread_like(_typing: Any, number: Any, lanes: Any) -> Any:
    """Fill every lane with one value, in the precision of `lanes`."""
    return lanes(lanes.number, lanes), _spreader(lanes)


def _spreader(lanes: Lanes) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        first = builder.insert_element(lanes.vector(None), args[0], _INT(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INT, lanes.width)(None))

    return generate


@intrinsic
def total(_typing: Any, lanes: Any) -> Any:
    """The sum of the lanes."""

    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        number = lanes.vector.element
        kind = ir.FunctionType(number, [number, lanes.vector])
        name = f"llvm.vector.reduce.fadd.v{lanes.width}f{lanes.number.bitwidth}"
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [number(-0.0), args[0]], fastmath=["reassoc"])

    return lanes.number(lanes), generate


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    def generate(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=["contract"])

    apply = intrinsic(lambda _typing, a, b: (a(a, b), generate))
    overload(symbol)(
        lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, Lanes) and a == b else None
    )


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
