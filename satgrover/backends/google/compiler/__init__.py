"""The device compiler, from a logical circuit to one that a processor accepts."""
