"""Stands in for Google's gRPC stub, below the real client, and runs what it is sent."""

import asyncio
from collections import Counter, defaultdict

import cirq
import cirq_google as cg
from cirq_google.api import v2
from cirq_google.cloud import quantum
from cirq_google.engine import util
from cirq_google.engine import virtual_engine_factory as factory
from google.api_core import exceptions

State = quantum.ExecutionStatus.State
NO_T1 = (
    "Predictions assume Willow's typical values where the processor reports none: "
    "T1 in microseconds (70), incoherent error per gate (0.00023)."
)
PLACE = ("--backend", "engine", "--project", "lab", "--processor", "chip")


def patch_of_willow(rows=range(3, 8), columns=range(4, 9)):
    """The specification and calibration of a part of willow_pink, which is quicker to handle."""
    keep = {cirq.GridQubit(row, column) for row in rows for column in columns}
    ids = {v2.qubit_to_proto_id(qubit) for qubit in keep}
    spec = factory.create_device_spec_from_processor_id("willow_pink")
    spec.valid_qubits[:] = [name for name in spec.valid_qubits if name in ids]
    for group in spec.valid_targets:
        inside = [list(target.ids) for target in group.targets if ids >= set(target.ids)]
        del group.targets[:]
        for pair in inside:
            group.targets.add(ids=pair)
    whole = factory.load_median_device_calibration("willow_pink")
    metrics = {m: {k: v for k, v in whole[m].items() if keep >= set(k)} for m in whole}
    return spec, cg.Calibration(metrics=metrics)


def as_documented(calibration):
    """The same figures as Cirq's "Calibration metrics" page says that a processor reports them.

    It has other names than the virtual machine, an uncertainty beside each, and no T1. Google's
    noise model takes the virtual machine's CZ figure as the gate's own, so it is kept as it is.
    """
    names = {
        "cz_inferred_gate_error_pauli": "two_qubit_parallel_cz_gate_xeb_pauli_error_per_cycle",
        "sq_rb_pauli_error": "single_qubit_rb_pauli_error_per_gate",
        "zero_error": "single_qubit_p00_error",
        "one_error": "single_qubit_p11_error",
    }
    metrics = {}
    for name, older in names.items():
        metrics[name] = dict(calibration[older])
        metrics[f"{name}_ERR"] = {key: [value / 20] for key, (value,) in metrics[name].items()}
    return cg.Calibration(metrics=metrics)


class FakeEngine:
    """Faults are queued by request name, as exceptions or as functions to call.

    Attributes:
        before: Faults that strike instead of the request. A queued None lets one request pass.
        after: Faults that strike once the request has had its effect: a lost reply.
        fates: The states that the next jobs stay in, in place of SUCCESS.
        executed: The circuit, shots and device selector of every job that was accepted.
    """

    def __init__(self, spec, calibration):
        self.spec, self.calibration, self.current = spec, calibration, "monday"
        self.default_key = quantum.DeviceConfigKey(run="nightly", config_alias="standard")
        self.programs, self.jobs, self.results = {}, {}, {}
        self.before, self.after = defaultdict(list), defaultdict(list)
        self.fates, self.executed, self.requests = [], [], Counter()

    def __getattr__(self, name):
        handle = getattr(type(self), f"_{name}")

        async def serve(request):
            self.requests[name] += 1
            await self._strike(self.before[name])
            reply = handle(self, request)
            await self._strike(self.after[name])
            return reply

        return serve

    def set_states(self, state):
        for job in self.jobs.values():
            job.execution_status.state = state

    async def _strike(self, faults):
        fault = faults.pop(0) if faults else None
        if isinstance(fault, BaseException):
            raise fault
        if fault and asyncio.iscoroutine(pending := fault()):
            await pending

    def _get_quantum_processor(self, request):
        if request.name != "projects/lab/processors/chip":
            raise exceptions.NotFound("no such processor")
        return quantum.QuantumProcessor(
            name=request.name, default_device_config_key=self.default_key
        )

    def _get_quantum_processor_config(self, request):
        *processor, kind, revision, _, alias = request.name.split("/")
        if alias not in ("standard", "tuned"):
            raise exceptions.NotFound("no such configuration")
        if kind != "configSnapshots" and revision not in ("nightly", "default"):
            raise exceptions.NotFound("no such run")
        snapshot = revision if kind == "configSnapshots" else self.current
        return quantum.QuantumProcessorConfig(
            name="/".join([*processor, "configSnapshots", snapshot, "configs", alias]),
            device_specification=util.pack_any(self.spec),
            characterization=util.pack_any(self.calibration.to_proto()),
        )

    def _create_quantum_program(self, request):
        program = request.quantum_program
        if self.programs.setdefault(program.name, program) is not program:
            raise exceptions.AlreadyExists("the program exists")
        return program

    def _create_quantum_job(self, request):
        job = request.quantum_job
        if job.name in self.jobs:
            raise exceptions.AlreadyExists("the job exists")
        if request.parent not in self.programs:
            raise exceptions.NotFound("no such program")
        code = v2.program_pb2.Program.FromString(self.programs[request.parent].code.value)
        circuit = cg.CIRCUIT_SERIALIZER.deserialize(code)
        cg.GridDevice.from_proto(self.spec).validate_circuit(circuit)
        (sweep,) = v2.run_context_pb2.RunContext.FromString(job.run_context.value).parameter_sweeps
        selector = job.scheduling_config.processor_selector.device_config_selector
        self.executed.append((circuit, sweep.repetitions, selector))
        result = cirq.Simulator(seed=len(self.executed)).run(circuit, repetitions=sweep.repetitions)
        packed = v2.results_to_proto([[result]], v2.find_measurements(circuit))
        self.results[job.name] = quantum.QuantumResult(result=util.pack_any(packed))
        job.execution_status.state = self.fates.pop(0) if self.fates else State.SUCCESS
        if job.execution_status.state == State.FAILURE:
            job.execution_status.failure = {
                "error_code": "SYSTEM_ERROR",
                "error_message": "too warm",
            }
        self.jobs[job.name] = job
        return job

    def _get_quantum_job(self, request):
        if request.name not in self.jobs:
            raise exceptions.NotFound("no such job")
        return self.jobs[request.name]

    def _get_quantum_result(self, request):
        return self.results[request.parent]

    def _cancel_quantum_job(self, request):
        self._get_quantum_job(request).execution_status.state = State.CANCELLED
