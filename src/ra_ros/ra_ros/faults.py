"""`game/faults`: one status for each robot that has been stopped for good, with its round."""

from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ra_core.rules.faults import Fault


def faults_message(round_: int, faults: Iterable[Fault]) -> DiagnosticArray:
    statuses = [
        DiagnosticStatus(
            level=DiagnosticStatus.ERROR,
            name=fault.robot,
            message=fault.cause,
            values=[
                KeyValue(key="round", value=str(round_)),
                KeyValue(key="time", value=str(fault.time)),
            ],
        )
        for fault in faults
    ]
    return DiagnosticArray(status=statuses)


def faults_in(message: DiagnosticArray, round_: int) -> list[Fault]:
    """Those of this round."""
    found = [
        (status, {each.key: each.value for each in status.values}) for status in message.status
    ]
    return [
        Fault(float(values["time"]), status.name, status.message)
        for status, values in found
        if values.get("round") == str(round_)
    ]
