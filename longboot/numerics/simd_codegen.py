# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any
"""The operations of `simd`, as LLVM instructions. It is imported only to compile a kernel.

Each function gets the types of its arguments. It returns its signature and what builds its code.
"""

from types import SimpleNamespace

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, models, register_model


class _Vector(types.Type):
    """The type of a register of floats."""

    def __init__(self, dtype):
        features = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
        bits = 512 if "+avx512f" in features else 256 if "+avx" in features else 128
        self.dtype, self.lanes = dtype, bits // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager, vector):
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def typed(name: str) -> SimpleNamespace:
    """Return an object from which `numba.typeof` learns the operation of this name."""
    context = cpu_target.typing_context
    context.refresh()
    return SimpleNamespace(_numba_type_=context.resolve_value_type(globals()[name]))


def _vector_of(array):
    if not (isinstance(array, types.Array) and array.layout == "C"):
        raise TypeError(f"vectors need a C-contiguous array, not {array}")
    return _Vector(array.dtype)


def _address(context, builder, kind, array, index):
    """Return a pointer to one value of an array of this kind."""
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


def _vector_address(context, builder, kind, array, index):
    pointer = context.get_value_type(_Vector(kind.dtype)).as_pointer()
    return builder.bitcast(_address(context, builder, kind, array, index), pointer)


def _shuffle(builder, a, b, places):
    """Return the values at these places of a followed by b."""
    return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(places))(places))


@intrinsic
def lanes(_, array):
    """Build `simd.lanes`."""
    count = _Vector(array.dtype).lanes
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def load(_, array, index):
    """Build `simd.load`."""

    def build(context, builder, signature, arguments):
        return builder.load(_vector_address(context, builder, array, *arguments), align=1)

    return _vector_of(array)(array, types.intp), build


@intrinsic
def store(_, array, index, vector):
    """Build `simd.store`."""

    def build(context, builder, signature, arguments):
        address = _vector_address(context, builder, array, *arguments[:2])
        builder.store(arguments[2], address, align=1)
        return context.get_dummy_value()

    return types.none(array, types.intp, _vector_of(array)), build


@intrinsic
def broadcast(_, array, index):
    """Build `simd.broadcast`."""

    def build(context, builder, signature, arguments):
        zeros = context.get_constant_null(signature.return_type)
        value = builder.load(_address(context, builder, array, *arguments))
        first = builder.insert_element(zeros, value, ir.IntType(32)(0))
        return _shuffle(builder, first, zeros, [0] * signature.return_type.lanes)

    return _vector_of(array)(array, types.intp), build


@intrinsic
def zeros_for(_, array):
    """Build `simd.zeros_for`."""
    vector = _Vector(array.dtype)
    return vector(array), lambda context, *_: context.get_constant_null(vector)


@intrinsic
def add(_, a, b):
    """Build `simd.add`."""
    return a(a, a), lambda context, builder, signature, arguments: builder.fadd(*arguments)


@intrinsic
def add_product(_, total, a, b):
    """Build `simd.add_product`, as one fused instruction where the processor has it."""

    def build(context, builder, signature, arguments):
        vector = arguments[0].type
        name = f"llvm.fmuladd.v{total.lanes}f{total.dtype.bitwidth}"
        shape = ir.FunctionType(vector, [vector] * 3)
        function = cgutils.get_or_insert_function(builder.module, shape, name)
        return builder.call(function, [*arguments[1:], arguments[0]])

    return total(total, total, total), build


@intrinsic
def transpose_square(_, target, to, source, start, step):
    """Build `simd.transpose_square`, by interleaving the rows' two halves log2(lanes) times."""
    size = _vector_of(source).lanes
    if _vector_of(target) != _vector_of(source):
        raise TypeError(f"{source} cannot be transposed into {target}")
    half = size // 2
    zipped = [place for lane in range(size) for place in (lane, size + lane)]

    def build(context, builder, signature, arguments):
        into, at, square, first, stride = arguments
        rows = []
        for row in range(size):
            index = builder.add(first, builder.mul(stride, stride.type(row)))
            address = _vector_address(context, builder, source, square, index)
            rows.append(builder.load(address, align=1))
        for _ in range(half.bit_length()):
            rows = [
                _shuffle(builder, upper, lower, places)
                for upper, lower in zip(rows[:half], rows[half:], strict=True)
                for places in (zipped[:size], zipped[size:])
            ]
        for row, vector in enumerate(rows):
            index = builder.add(at, at.type(row * size))
            builder.store(vector, _vector_address(context, builder, target, into, index), align=1)
        return context.get_dummy_value()

    return types.none(target, types.intp, source, types.intp, types.intp), build
