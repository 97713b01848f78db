"""Takes a kernel and its helpers from bytecode to machine code."""

import inspect
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

from numba import types
from numba.core import bytecode, compiler, funcdesc, ir, typed_passes, typing, untyped_passes
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack
from numba.extending import models, register_model

from shopsched.collector import collector_paused
from shopsched.search.compiler.libraries import HelperLibrary, KernelLibrary
from shopsched.search.compiler.lowering import Callee, Lower, Whole
from shopsched.search.jit import HELPERS, OPTIONS

# Numba's passes, without those for closures, `with`, array expressions and reference counts.
_UNTYPED = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
)
_TYPED = (
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.InlineOverloads,
)


@collector_paused()
def compile_kernel(function: Callable[..., Any], arguments: Any, flags: Any) -> Any:
    """Numba's `CompileResult`."""
    state = _typed(function, arguments, flags)
    state.library = KernelLibrary(state.targetctx.codegen(), function.__qualname__)
    state.library.enable_object_caching()
    _run(state, _KernelLowering, typed_passes.NoPythonBackend)
    return state.cr


def _typed(function: Callable[..., Any], arguments: Any, flags: Any) -> Any:
    contexts = cpu_target.typing_context, cpu_target.target_context
    state = compiler.Compiler(*contexts, None, arguments, None, flags, {}).state
    state.func_id = bytecode.FunctionIdentity.from_function(function)
    state.bc, state.lifted = bytecode.ByteCode(state.func_id), ()
    _run(state, *_UNTYPED)
    _claim_helpers(state.func_ir)
    _run(state, *_TYPED)
    return state


def _run(state: Any, *passes: Any) -> None:
    manager = PassManager("shopsched")
    for each in passes:
        manager.add_pass(each)
    manager.finalize()
    with ConfigStack().enter(state.flags.copy()):
        manager.run(state)


def _claim_helpers(function: Any) -> None:
    """Helpers that this misses, such as `module.helper`, are compiled in numba's own way."""
    for block in function.blocks.values():
        for statement in block.find_insts(ir.Assign):
            source = statement.value
            is_name = isinstance(source, ir.Global | ir.FreeVar)
            if is_name and inspect.isfunction(source.value) and source.value in HELPERS:
                source.value = _Helper(source.value)


@register_pass(mutates_CFG=True, analysis_only=False)
class _KernelLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "shopsched_lowering"
    lowering_class = Lower


class _Helper:
    """Stands for a helper in a function's IR, where numba would find the helper's own type."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._numba_type_ = _HelperType(function)


class _HelperType(Callee):
    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        super().__init__(f"helper({function.__module__}.{function.__qualname__})")

    @property
    def key(self) -> Any:
        return self._function

    def get_call_type(self, _context: Any, arguments: Any, keywords: Any) -> Any:
        body = HELPERS[self._function](*arguments)
        parameters = inspect.signature(body)
        folded = typing.fold_arguments(
            parameters,
            arguments,
            keywords,
            lambda _at, _parameter, given: types.unliteral(given),
            lambda _at, _parameter, default: types.Omitted(default),
            lambda _at, _parameter, rest: types.StarArgTuple([*map(types.unliteral, rest)]),
        )
        returned = _version(body, folded).state.return_type
        return typing.signature(returned, *folded).replace(pysig=parameters)

    def emit_call(self, context: Any, builder: Any, signature: Any, values: Any) -> Any:
        version = _version(HELPERS[self._function](*signature.args), signature.args)
        description, library = version.lowered
        context.add_linking_libs([library])
        whole = typing.signature(signature.return_type, *description.argtypes)
        return context.call_internal(builder, description, whole, values)

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, _signature: Any) -> Any:
        return self


register_model(_HelperType)(models.OpaqueModel)


class _Version:
    """A helper for some types. Type inference tries some that no call keeps, so lowering waits."""

    def __init__(self, body: Callable[..., Any], arguments: Any) -> None:
        flags = compiler.Flags()
        cpu_target.options.parse_as_flags(flags, {"nopython": True, **OPTIONS})
        self.state = _typed(body, arguments, flags)

    @cached_property
    def lowered(self) -> tuple[Any, Any]:
        state, context = self.state, self.state.targetctx
        description = funcdesc.PythonFunctionDescriptor.from_specialized_function(
            *(state.func_ir, state.typemap, state.return_type, state.calltypes),
            mangler=context.mangler,
            inline=True,
            noalias=False,
            abi_tags=(),
        )
        description.argtypes = tuple(
            Whole(each) if isinstance(each, types.BaseTuple | types.Array) else each
            for each in description.argtypes
        )
        library = HelperLibrary(context.codegen(), description.qualname)
        with ConfigStack().enter(state.flags), context.push_code_library(library):
            Lower(context, library, description, state.func_ir, state.metadata).lower()
        return description, library


_version = cache(_Version)
