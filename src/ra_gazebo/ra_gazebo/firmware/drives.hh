// The on-board controllers. They act through wheel motors and rotor forces alone.
// Their figures come from the world file, and are described in ra_core/scenario/models.py.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include <gazebo/physics/Inertial.hh>
#include <gazebo/physics/Joint.hh>
#include <gazebo/physics/Link.hh>
#include <gazebo/physics/Model.hh>
#include <gazebo/physics/World.hh>
#include <ignition/math/Matrix4.hh>

namespace reach_avoid {

using ignition::math::Quaterniond;
using ignition::math::Vector3d;

// A cmd_vel, in the level frame that turns with the robot.
struct Twist {
  Vector3d linear;
  double yaw_rate = 0;
};

class Drive {
 public:
  virtual ~Drive() = default;
  // Work toward the twist for one physics step of dt seconds.
  virtual void Follow(const Twist& twist, double dt) = 0;
  virtual void PowerOff() = 0;
};

// Two speed-controlled motors, each with a limit on its rim's speed and acceleration.
class Wheels : public Drive {
 public:
  Wheels(const gazebo::physics::ModelPtr& model, const sdf::ElementPtr& figures)
      : motors_{model->GetJoint("left_motor"), model->GetJoint("right_motor")},
        radius_(motors_[0]->GetChild()->InitialRelativePose().Pos().Z()),
        half_track_(figures->Get<double>("half_track")),
        max_speed_(figures->Get<double>("max_rim_speed")),
        max_acceleration_(figures->Get<double>("rim_acceleration")) {}

  void Follow(const Twist& twist, double dt) override {
    const double forward = twist.linear.X(), turn = twist.yaw_rate * half_track_;
    // Slowing both wheels alike keeps the path's curvature.
    const double share = max_speed_ / std::max(max_speed_, std::abs(forward) + std::abs(turn));
    const std::array<double, 2> wanted{share * (forward - turn), share * (forward + turn)};
    const double most = max_acceleration_ * dt;
    for (int side : {0, 1}) {
      rim_speeds_[side] += std::clamp(wanted[side] - rim_speeds_[side], -most, most);
      motors_[side]->SetParam("fmax", 0, motors_[side]->GetEffortLimit(0));
      motors_[side]->SetParam("vel", 0, rim_speeds_[side] / radius_);
    }
  }

  void PowerOff() override { rim_speeds_ = {}; }

 private:
  const std::array<gazebo::physics::JointPtr, 2> motors_;
  const double radius_, half_track_, max_speed_, max_acceleration_;
  std::array<double, 2> rim_speeds_{};
};

// Four lagging rotors under a cascade: velocity, then tilt, then body rates.
class Rotors : public Drive {
 public:
  Rotors(const gazebo::physics::ModelPtr& model, const sdf::ElementPtr& figures)
      : body_(model->GetLink("body")),
        gravity_(model->GetWorld()->Gravity().Length()),
        mass_(body_->GetInertial()->Mass()),
        inertia_(body_->GetInertial()->PrincipalMoments()),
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
    ignition::math::Matrix4d wrench_per_thrust;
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

  void Follow(const Twist& twist, double dt) override {
    const Quaterniond attitude = body_->WorldPose().Rot();
    const Vector3d up = attitude * Vector3d::UnitZ;
    const Vector3d force = WantedForce(Quaterniond(0, 0, attitude.Yaw()) * twist.linear);
    const Vector3d tilt_error = attitude.RotateVectorReverse(up.Cross(force.Normalized()));
    const Vector3d torque = WantedTorque(tilt_error, twist.yaw_rate);
    for (int i = 0; i < 4; ++i) {
      const Vector3d per_torque(mixer_(i, 0), mixer_(i, 1), mixer_(i, 2));
      Spin(rotors_[i], per_torque.Dot(torque) + mixer_(i, 3) * force.Dot(up), dt);
    }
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
  Vector3d WantedForce(const Vector3d& wanted_velocity) const {
    const Vector3d velocity = body_->WorldLinearVel();
    Vector3d acceleration = velocity_gain_ * (wanted_velocity - velocity);
    acceleration *= max_acceleration_ / std::max(max_acceleration_, acceleration.Length());
    const double hover_speed = std::sqrt(mass_ * gravity_ / (4 * thrust_constant_));
    const Vector3d drag = 4 * drag_constant_ * hover_speed * velocity * Vector3d(1, 1, 0);
    return mass_ * (acceleration + gravity_ * Vector3d::UnitZ) + drag;
  }

  // In the body frame.
  Vector3d WantedTorque(const Vector3d& tilt_error, double yaw_rate) const {
    const auto rate = [this](double error) {
      return std::clamp(tilt_gain_ * error, -max_tilt_rate_, max_tilt_rate_);
    };
    const Vector3d rates(rate(tilt_error.X()), rate(tilt_error.Y()), yaw_rate);
    Vector3d acceleration = rate_gain_ * (rates - body_->RelativeAngularVel());
    acceleration.Min(max_angular_acceleration_);
    acceleration.Max(-max_angular_acceleration_);
    return inertia_ * acceleration;
  }

  // Bring one rotor nearer the speed that gives this thrust, and let it push on the body.
  void Spin(Rotor& rotor, double wanted_thrust, double dt) {
    const double wanted =
        std::min(std::sqrt(std::max(wanted_thrust, 0.0) / thrust_constant_), max_speed_);
    const double lag = wanted > rotor.speed ? spin_up_ : spin_down_;
    rotor.speed += (wanted - rotor.speed) * (1 - std::exp(-dt / lag));

    const double thrust = thrust_constant_ * rotor.speed * rotor.speed;
    const Vector3d sideways = body_->RelativeLinearVel() * Vector3d(1, 1, 0);
    body_->AddLinkForce(thrust * Vector3d::UnitZ, rotor.position);
    body_->AddRelativeTorque(-rotor.spin * moment_constant_ * thrust * Vector3d::UnitZ);
    body_->AddRelativeForce(-drag_constant_ * rotor.speed * sideways);
  }

  const gazebo::physics::LinkPtr body_;
  const double gravity_, mass_;
  const Vector3d inertia_;
  const double thrust_constant_, moment_constant_, drag_constant_;
  const double max_speed_, spin_up_, spin_down_;
  const double velocity_gain_, tilt_gain_, max_tilt_rate_, rate_gain_, max_acceleration_;
  const Vector3d max_angular_acceleration_;
  std::array<Rotor, 4> rotors_;
  ignition::math::Matrix4d mixer_;  // (torque, total thrust) to each rotor's thrust
};

}  // namespace reach_avoid
