# A reach-avoid game, in metres, seconds and radians.
version: 1
name: my game
# time_limit: 120   # game seconds; if left out, four crossings of the domain

# The domain holds the robots' centres. The attackers try to reach the target.
# Give every point a third number for a game in 3D. Either may be any of:
#   box: {min: [-1, -1], max: [1, 1]}       a target may be flat: a segment or a face
#   ball: {center: [0, 0], radius: 1}       radius 0 is a point
#   cylinder: {center: [0, 0], radius: 1, z: [0, 3]}
#   ellipsoid: {center: [0, 0], radii: [2, 1]}
#   polytope: {vertices: [[0, 0], [2, 0], [1, 2]]}    their convex hull
#   polygon: {vertices: [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]}    as drawn
#   map: room.yaml                          a Nav2 map
#   geo: {file: zone.geojson}               or a QGroundControl plan; needs origin: {lat: ..., lon: ...}
#   union: [{box: ...}, {ball: ...}]        or intersection
domain:
  box: {min: [-3, -3], max: [3, 3]}
# obstacles:                                they stop both teams, and block capture
#   - box: {min: [-0.5, 0], max: [0.5, 0.2]}
target:
  box: {min: [-1, 2.4], max: [1, 3]}

# model is point (the default), turtlebot3_burger (2D, up to 0.21 m/s), iris (3D), another bundled
# one, or one of your own under `models`.
defenders:
  - name: d1
    position: [-1.0, 1.5]
    max_speed: 0.21        # at least that of every attacker
    capture_radius: 0.6    # an attacker this near is captured
    model: turtlebot3_burger
    heading: -1.57         # from the x axis; optional
  - {name: d2, position: [1.0, 1.5], max_speed: 0.21, capture_radius: 0.6, model: turtlebot3_burger, heading: -1.57}

attackers:
  - name: a1
    position: [-2.0, -1.5]
    max_speed: 0.21
    model: turtlebot3_burger
    heading: 1.57
    priority: 1            # what stopping it is worth to the allocator; optional
  - {name: a2, position: [2.0, -1.0], max_speed: 0.21, model: turtlebot3_burger, heading: 1.57}
  - {name: a3, position: [0.0, -2.6], max_speed: 0.15, model: turtlebot3_burger, heading: 1.57}
