"""A scenario as the text of a file."""

import json

from ra_core.scenario.setting import Setting


def scenario_text(scenario: Setting) -> str:
    """YAML with one robot on each line, which `load_scenario` reads back to the last digit."""
    lines = []
    for key, value in scenario.to_dict().items():
        if isinstance(value, list) and value:
            lines += [f"{key}:", *(f"  - {_flow(robot)}" for robot in value)]
        elif key == "models":
            lines += [f"{key}:", *(f"  {_flow(name)}: {_flow(value[name])}" for name in value)]
        else:
            lines.append(f"{key}: {_flow(value)}")
    return "\n".join(lines) + "\n"


def _flow(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
