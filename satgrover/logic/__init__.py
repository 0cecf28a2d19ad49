"""XOR-AND graphs: the logic shared by the compiler, the prover and the exact sampler."""
