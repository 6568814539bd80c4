"""Compiled kernels: the decorators, their cache, and what compiling means for clock and Ctrl-C."""

from kfactor.compiled.decorators import kernel, routine
from kfactor.compiled.pauses import clock, plain_interrupt
from kfactor.compiled.tiers import compiling

__all__ = ["clock", "compiling", "kernel", "plain_interrupt", "routine"]
