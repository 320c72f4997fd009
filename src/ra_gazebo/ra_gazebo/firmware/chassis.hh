// A robot's sensors and actuators: all that the control laws know of a Gazebo.
#pragma once

#ifdef RA_HARMONIC
#include <gz/math/Matrix4.hh>
#include <gz/math/Pose3.hh>
#else
#include <ignition/math/Matrix4.hh>
#include <ignition/math/Pose3.hh>
#endif

namespace reach_avoid {

#ifdef RA_HARMONIC
namespace math = gz::math;
#else
namespace math = ignition::math;
#endif
using math::Quaterniond;
using math::Vector3d;

struct Motion {
  math::Pose3d pose;
  Vector3d velocity;  // in the world frame
  Vector3d rates;     // in the body frame
};

// Every model has a link `body` at its origin. A wheeled one has the joints kMotors too, whose
// child links are as high above the origin as their radius.
constexpr const char* kBody = "body";
constexpr const char* kMotors[] = {"left_motor", "right_motor"};

// The bubble around a captured robot.
constexpr float kYellow[] = {1, 0.85, 0.1};
constexpr float kBubbleTransparency = 0.45;

class Chassis {
 public:
  virtual ~Chassis() = default;
  virtual Motion Sense() const = 0;
  // For one physics step, in the body frame and at its origin.
  virtual void Push(const Vector3d& force, const Vector3d& torque) = 0;
  // Have one of kMotors work toward this speed of its wheel's rim, for one physics step.
  virtual void Roll(int side, double rim_speed) = 0;
  // May be repeated.
  virtual void ShowBubble(double radius, bool visible) = 0;
};

}  // namespace reach_avoid
