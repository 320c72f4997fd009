"""A game of your own: three patrol boats keep four intruders out of a harbour."""

import ra_core


def boat(name, x, y, speed, **more):
    return {"name": name, "position": [x, y], "max_speed": speed, **more}


scenario = ra_core.Scenario.from_dict(
    {
        "version": 1,
        "domain": {"polytope": {"vertices": [[-400, 0], [400, 0], [600, 700], [-600, 700]]}},
        "target": {"box": {"min": [-150, 0], "max": [150, 0]}},
        "defenders": [
            boat("west", -200, 150, 8, capture_radius=25),
            boat("middle", 0, 100, 10, capture_radius=25),
            boat("east", 220, 180, 8, capture_radius=25),
        ],
        "attackers": [
            boat("skiff", -450, 400, 8),
            boat("launch", -50, 650, 7),
            boat("dinghy", 420, 300, 6),
            boat("trawler", 300, 680, 5, priority=3),
        ],
    }
)

analysis = ra_core.analyze(scenario, allocator="exact")
for attacker, coalition in analysis.to_dict()["assignment"].items():
    print(f"{attacker} is sure to be stopped by {' and '.join(coalition)}")

result = ra_core.play(scenario, attack="optimal", allocator="exact")
print(f"Promised {result.guaranteed_at_start}; captured {', '.join(result.captured)}")
