"""Google's processors and their virtual machine, behind one device compiler."""
