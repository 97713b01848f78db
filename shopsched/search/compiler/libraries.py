"""Decides how much work LLVM does on a helper, a kernel, and the wrapper that Python calls."""

from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen

# Cheap passes that leave little of numba's IR, for the costly ones to work on.
_TIDY = ("sroa", "simplify_cfg", "instruction_combine")
_INLINE = ("always_inliner", "global_dead_code_eliminate")


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._run(module, *_TIDY)

    def _run(self, module: Any, *names: str) -> None:
        passes = llvm.create_new_module_pass_manager()
        for name in names:
            getattr(passes, f"add_{name}_pass")()
        passes.run(module, self._codegen._pass_builder())


class HelperLibrary(_Library):
    """Stays IR, since only its copies in kernels ever run."""

    def _optimize_final_module(self) -> None:
        # Kernels run slower if their helpers are not simplified one by one.
        self._run(self._final_module, *_INLINE)
        for function in self._final_module.functions:
            if not function.is_declaration:
                builder = self._codegen._pass_builder()
                builder.getFunctionPassManager().run(function, builder)

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelLibrary(_Library):
    def add_ir_module(self, module: Any) -> None:
        # Unpacking Python's arguments takes long code that does little but call the interpreter.
        if module.name == "wrapper":
            for function in module.functions:
                if not function.is_declaration:
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        self._run(self._final_module, *_INLINE, "sroa", "instruction_combine", "simplify_cfg")
        # After one round, some kernels take 8% more instructions than numba's own would.
        for _ in range(2):
            builder = self._codegen._pass_builder()
            builder.getModulePassManager().run(self._final_module, builder)
