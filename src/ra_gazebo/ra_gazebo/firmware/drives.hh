// The on-board controllers, for both Gazebos. They act through motors and forces alone.
// Their figures come from the world file, and are described in ra_core/scenario/models.py.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <sdf/Element.hh>

#include "chassis.hh"

namespace reach_avoid {

// A cmd_vel, in the level frame that turns with the robot.
struct Twist {
  Vector3d linear;
  double yaw_rate = 0;
};

class Drive {
 public:
  virtual ~Drive() = default;
  // Work toward the twist for one physics step of dt seconds.
  virtual void Follow(const Twist& twist, double dt, Chassis& chassis) = 0;
  virtual void PowerOff() = 0;
};

// The share of an error that a first-order lag makes good in dt seconds.
inline double Following(double lag, double dt) { return lag > 0 ? -std::expm1(-dt / lag) : 1; }

inline Vector3d AtMost(const Vector3d& vector, double length) {
  return vector * (length / std::max(length, vector.Length()));
}

// Two speed-controlled motors, each with a lag, and a limit on its rim's speed and acceleration.
class Wheels : public Drive {
 public:
  explicit Wheels(const sdf::ElementPtr& figures)
      : half_track_(figures->Get<double>("half_track")),
        max_speed_(figures->Get<double>("max_rim_speed")),
        max_acceleration_(figures->Get<double>("rim_acceleration")),
        lag_(figures->Get<double>("lag")) {}

  void Follow(const Twist& twist, double dt, Chassis& chassis) override {
    const double forward = twist.linear.X(), turn = twist.yaw_rate * half_track_;
    // Slowing both wheels alike keeps the path's curvature.
    const double share = max_speed_ / std::max(max_speed_, std::abs(forward) + std::abs(turn));
    const std::array<double, 2> wanted{share * (forward - turn), share * (forward + turn)};
    const double most = max_acceleration_ * dt;
    for (int side : {0, 1}) {
      const double change = (wanted[side] - rim_speeds_[side]) * Following(lag_, dt);
      rim_speeds_[side] += std::clamp(change, -most, most);
      chassis.Roll(side, rim_speeds_[side]);
    }
  }

  void PowerOff() override { rim_speeds_ = {}; }

 private:
  const double half_track_, max_speed_, max_acceleration_, lag_;
  std::array<double, 2> rim_speeds_{};
};

// A holonomic base, as the force and the torque that its wheels or fans would give.
class Thrusters : public Drive {
 public:
  Thrusters(const sdf::ElementPtr& figures, double gravity)
      : mass_(figures->Get<double>("mass")),
        inertia_(figures->Get<double>("inertia")),
        max_speed_(figures->Get<double>("max_speed")),
        max_acceleration_(figures->Get<double>("acceleration")),
        lag_(figures->Get<double>("lag")),
        floats_(figures->Get<bool>("floats")),
        gravity_(gravity) {}

  void Follow(const Twist& twist, double dt, Chassis& chassis) override {
    const Motion motion = chassis.Sense();
    const Quaterniond& attitude = motion.pose.Rot();
    const Vector3d axes(1, 1, floats_);
    const Vector3d wanted = AtMost(Quaterniond(0, 0, attitude.Yaw()) * twist.linear, max_speed_);
    const Vector3d change = (wanted - motion.velocity) * axes * Following(lag_, dt);
    const Vector3d acceleration =
        AtMost(change / dt, max_acceleration_) + Vector3d(0, 0, floats_ * gravity_);
    const Vector3d tilt = Vector3d::UnitZ.Cross(attitude.RotateVectorReverse(Vector3d::UnitZ));
    const Vector3d rates = kRightingGain * tilt + Vector3d(0, 0, twist.yaw_rate);
    chassis.Push(mass_ * attitude.RotateVectorReverse(acceleration),
                 inertia_ * (rates - motion.rates) / dt);
  }

  void PowerOff() override {}

 private:
  static constexpr double kRightingGain = 10;  // 1/s

  const double mass_, inertia_, max_speed_, max_acceleration_, lag_;
  const bool floats_;
  const double gravity_;
};

// Four lagging rotors under a cascade: velocity, then tilt, then body rates.
class Rotors : public Drive {
 public:
  Rotors(const sdf::ElementPtr& figures, double gravity)
      : gravity_(gravity),
        mass_(figures->Get<double>("mass")),
        inertia_(figures->Get<Vector3d>("inertia")),
        thrust_constant_(figures->Get<double>("thrust_constant")),
        moment_constant_(figures->Get<double>("moment_constant")),
        drag_constant_(figures->Get<double>("drag_constant")),
        max_speed_(figures->Get<double>("max_rotor_speed")),
        spin_up_(figures->Get<double>("spin_up")),
        spin_down_(figures->Get<double>("spin_down")),
        velocity_gain_(figures->Get<double>("velocity_gain")),
        tilt_gain_(figures->Get<double>("tilt_gain")),
        max_tilt_rate_(figures->Get<double>("max_tilt_rate")),
        rate_gain_(figures->Get<double>("rate_gain")),
        max_acceleration_(figures->Get<double>("max_acceleration")),
        max_angular_acceleration_(figures->Get<Vector3d>("max_angular_acceleration")) {
    math::Matrix4d wrench_per_thrust;
    sdf::ElementPtr entry = figures->GetElement("rotor");
    for (int i = 0; i < 4; ++i, entry = entry->GetNextElement("rotor")) {
      rotors_[i] = {entry->Get<Vector3d>("position"), entry->Get<double>("spin")};
      wrench_per_thrust(0, i) = rotors_[i].position.Y();
      wrench_per_thrust(1, i) = -rotors_[i].position.X();
      wrench_per_thrust(2, i) = -rotors_[i].spin * moment_constant_;
      wrench_per_thrust(3, i) = 1;
    }
    mixer_ = wrench_per_thrust.Inverse();
  }

  void Follow(const Twist& twist, double dt, Chassis& chassis) override {
    const Motion motion = chassis.Sense();
    const Quaterniond& attitude = motion.pose.Rot();
    const Vector3d up = attitude * Vector3d::UnitZ;
    const Vector3d wanted_velocity = Quaterniond(0, 0, attitude.Yaw()) * twist.linear;
    const Vector3d force = WantedForce(wanted_velocity, motion.velocity);
    const Vector3d tilt_error = attitude.RotateVectorReverse(up.Cross(force.Normalized()));
    const Vector3d torque = WantedTorque(tilt_error, twist.yaw_rate, motion.rates);
    for (int i = 0; i < 4; ++i) {
      const Vector3d per_torque(mixer_(i, 0), mixer_(i, 1), mixer_(i, 2));
      Spin(rotors_[i], per_torque.Dot(torque) + mixer_(i, 3) * force.Dot(up), dt);
    }
    Lift(chassis, attitude.RotateVectorReverse(motion.velocity));
  }

  void PowerOff() override {
    for (Rotor& rotor : rotors_) rotor.speed = 0;
  }

 private:
  struct Rotor {
    Vector3d position;
    double spin = 0;  // +1 counter-clockwise, seen from above
    double speed = 0;
  };

  // In the world frame: what accelerates toward the velocity, carries the weight and cancels drag.
  Vector3d WantedForce(const Vector3d& wanted_velocity, const Vector3d& velocity) const {
    const Vector3d acceleration =
        AtMost(velocity_gain_ * (wanted_velocity - velocity), max_acceleration_);
    const double hover_speed = std::sqrt(mass_ * gravity_ / (4 * thrust_constant_));
    const Vector3d drag = 4 * drag_constant_ * hover_speed * velocity * Vector3d(1, 1, 0);
    return mass_ * (acceleration + gravity_ * Vector3d::UnitZ) + drag;
  }

  // In the body frame.
  Vector3d WantedTorque(const Vector3d& tilt_error, double yaw_rate, const Vector3d& rates) const {
    const auto rate = [this](double error) {
      return std::clamp(tilt_gain_ * error, -max_tilt_rate_, max_tilt_rate_);
    };
    const Vector3d wanted(rate(tilt_error.X()), rate(tilt_error.Y()), yaw_rate);
    Vector3d acceleration = rate_gain_ * (wanted - rates);
    acceleration.Min(max_angular_acceleration_);
    acceleration.Max(-max_angular_acceleration_);
    return inertia_ * acceleration;
  }

  // Bring one rotor nearer the speed that gives this thrust.
  void Spin(Rotor& rotor, double wanted_thrust, double dt) const {
    const double wanted =
        std::min(std::sqrt(std::max(wanted_thrust, 0.0) / thrust_constant_), max_speed_);
    const double lag = wanted > rotor.speed ? spin_up_ : spin_down_;
    rotor.speed += (wanted - rotor.speed) * Following(lag, dt);
  }

  // What the rotors do to the body: thrust, its moments, and drag across their discs.
  void Lift(Chassis& chassis, const Vector3d& body_velocity) const {
    Vector3d force, torque;
    for (const Rotor& rotor : rotors_) {
      const Vector3d thrust(0, 0, thrust_constant_ * rotor.speed * rotor.speed);
      force += thrust - drag_constant_ * rotor.speed * body_velocity * Vector3d(1, 1, 0);
      torque += rotor.position.Cross(thrust) - rotor.spin * moment_constant_ * thrust;
    }
    chassis.Push(force, torque);
  }

  const double gravity_, mass_;
  const Vector3d inertia_;
  const double thrust_constant_, moment_constant_, drag_constant_;
  const double max_speed_, spin_up_, spin_down_;
  const double velocity_gain_, tilt_gain_, max_tilt_rate_, rate_gain_, max_acceleration_;
  const Vector3d max_angular_acceleration_;
  std::array<Rotor, 4> rotors_;
  math::Matrix4d mixer_;  // (torque, total thrust) to each rotor's thrust
};

}  // namespace reach_avoid
