"""Optimise each kernel once, with its steps.

Numba optimises every function three times, assembles it, and does all that again inside each of
its callers. Leaving out the repeats halves the first compilation. It takes Numba's private hooks,
so it is done only with releases on which it has been tested.
"""

from functools import cached_property
from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler, typed_passes

from bnb.jit.lowering import LeanLowering

_Library: Any = codegen.JITCodeLibrary
_Compiler: Any = compiler.Compiler
_Flags: Any = compiler.Flags


class _KernelLibrary(_Library):  # type: ignore[misc]
    def _optimize_functions(self, module: object) -> None:
        pass

    def _optimize_final_module(self) -> None:
        # Our loops are a few vectors long, so unrolling them would only add code.
        options = llvm.create_pipeline_tuning_options(speed_level=2)
        options.loop_vectorization = True
        options.loop_unrolling = options.loop_interleaving = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(self._final_module, builder)


class _StepLibrary(_KernelLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = "linkonce_odr"  # or Numba copies the module to say so
        self._finalized = True

    @property
    def codegen(self) -> SimpleNamespace:
        """With no machine code there is no environment to point to; steps never use one."""
        return SimpleNamespace(set_env=lambda name, environment: None)


class _QuickFlags(_Flags):  # type: ignore[misc]
    """Flags are in the key of each operator's look-up, and Numba's own all have the same hash."""

    @cached_property
    def _key(self) -> str:  # those that are hashed are a copy, which no one changes
        return str(self.summary())

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _QuickFlags) and self._key == other._key


def _compiler_with(library_type: Any) -> Any:
    class Compiler(_Compiler):  # type: ignore[misc]
        def __init__(self, typing: Any, target: Any, _: object, *rest: Any) -> None:
            library = library_type(target.codegen(), "kernel")
            library.enable_object_caching()
            super().__init__(typing, target, library, *rest)
            self.state.flags = _QuickFlags(self.state.flags)

        def define_pipelines(self) -> Any:
            (pipeline,) = super().define_pipelines()
            place = [step for step, _ in pipeline.passes].index(typed_passes.NativeLowering)
            pipeline.passes[place] = LeanLowering, "native lowering"
            if not self.state.flags.nrt:  # it fuses expressions of arrays, which would allocate
                pipeline.passes.remove((typed_passes.NopythonRewrites, "nopython rewrites"))
            pipeline.finalize()
            return [pipeline]

    return Compiler


KERNEL_COMPILER = _compiler_with(_KernelLibrary)
STEP_COMPILER = _compiler_with(_StepLibrary)
