// The firmware as a system of Gazebo Harmonic.

#include <gz/msgs/boolean.pb.h>
#include <gz/msgs/world_control.pb.h>

#include <gz/plugin/Register.hh>
#include <gz/sim/Link.hh>
#include <gz/sim/Model.hh>
#include <gz/sim/SdfEntityCreator.hh>
#include <gz/sim/System.hh>
#include <gz/sim/components/AngularVelocity.hh>
#include <gz/sim/components/ChildLinkName.hh>
#include <gz/sim/components/ContactSensorData.hh>
#include <gz/sim/components/Gravity.hh>
#include <gz/sim/components/Inertial.hh>
#include <gz/sim/components/JointVelocityCmd.hh>
#include <gz/sim/components/LinearVelocity.hh>
#include <gz/sim/components/Model.hh>
#include <gz/sim/components/Name.hh>
#include <gz/sim/components/ParentEntity.hh>
#include <gz/sim/components/Physics.hh>
#include <gz/sim/components/PhysicsCmd.hh>
#include <gz/sim/components/Pose.hh>
#include <gz/transport/Node.hh>
#include <sdf/Sphere.hh>

#include "firmware.hh"

namespace reach_avoid {

namespace components = gz::sim::components;
using gz::sim::Entity;
using gz::sim::EntityComponentManager;
using gz::sim::kNullEntity;

class HarmonicChassis : public Chassis {
 public:
  HarmonicChassis(Entity model, EntityComponentManager& ecm, gz::sim::EventManager& events)
      : ecm_(ecm), creator_(ecm, events), model_(model), body_(model_.LinkByName(ecm, kBody)) {
    for (int side : {0, 1}) {
      motors_[side] = model_.JointByName(ecm, kMotors[side]);
      if (motors_[side] == kNullEntity) continue;
      const Entity wheel = model_.LinkByName(ecm, Read<components::ChildLinkName>(motors_[side]));
      wheel_radius_ = Read<components::Pose>(wheel).Z();
    }
  }

  // The physics measures only what has a component to hold it, and a reset takes those away.
  void FitSensors() {
    ecm_.CreateComponent(body_.Entity(), components::WorldLinearVelocity());
    ecm_.CreateComponent(body_.Entity(), components::WorldAngularVelocity());
    for (Entity link : model_.Links(ecm_)) {
      for (Entity collision : gz::sim::Link(link).Collisions(ecm_)) {
        ecm_.CreateComponent(collision, components::ContactSensorData());
      }
    }
  }

  Motion Sense() const override {
    const auto& pose = Read<components::Pose>(model_.Entity());
    const auto& rates = Read<components::WorldAngularVelocity>(body_.Entity());
    return {pose, Read<components::WorldLinearVelocity>(body_.Entity()),
            pose.Rot().RotateVectorReverse(rates)};
  }

  void Push(const Vector3d& force, const Vector3d& torque) override {
    const Quaterniond& attitude = Read<components::Pose>(model_.Entity()).Rot();
    body_.AddWorldWrench(ecm_, attitude * force, attitude * torque);
  }

  void Roll(int side, double rim_speed) override {
    ecm_.SetComponentData<components::JointVelocityCmd>(motors_[side], {rim_speed / wheel_radius_});
  }

  // Only a reset ends a capture, and that removes the bubble by itself.
  void ShowBubble(double radius, bool visible) override {
    if (!visible) {
      bubble_ = kNullEntity;
    } else if (bubble_ == kNullEntity) {
      bubble_ = MakeBubble(radius);
    } else {  // a window hears only of changes, and misses those made while it starts
      for (const auto type : ecm_.ComponentTypes(bubble_)) ecm_.SetChanged(bubble_, type);
    }
  }

 private:
  Entity MakeBubble(double radius) {
    sdf::Sphere sphere;
    sphere.SetRadius(radius);
    sdf::Geometry geometry;
    geometry.SetType(sdf::GeometryType::SPHERE);
    geometry.SetSphereShape(sphere);
    sdf::Material yellow;
    yellow.SetAmbient({kYellow[0], kYellow[1], kYellow[2]});
    yellow.SetDiffuse(yellow.Ambient());
    sdf::Visual bubble;
    bubble.SetName("captured");
    bubble.SetRawPose(Read<components::Inertial>(body_.Entity()).Pose());
    bubble.SetGeom(geometry);
    bubble.SetMaterial(yellow);
    bubble.SetTransparency(1 - std::sqrt(1 - kBubbleTransparency));  // as in forms.py
    bubble.SetCastShadows(false);
    const Entity entity = creator_.CreateEntities(&bubble);
    creator_.SetParent(entity, body_.Entity());
    return entity;
  }

  template <class Component>
  const typename Component::Type& Read(Entity entity) const {
    const auto* component = ecm_.Component<Component>(entity);
    if (!component) throw std::runtime_error("ra_firmware: a robot was removed from the world");
    return component->Data();
  }

  EntityComponentManager& ecm_;
  gz::sim::SdfEntityCreator creator_;
  const gz::sim::Model model_;
  const gz::sim::Link body_;
  std::array<Entity, 2> motors_;
  double wheel_radius_ = 0;
  Entity bubble_ = kNullEntity;
};

// All happens in PreUpdate, which first finishes the step before. A PostUpdate would run in a
// thread of its own, and could not change the world.
class HarmonicFirmware : public gz::sim::System,
                         public gz::sim::ISystemConfigure,
                         public gz::sim::ISystemPreUpdate,
                         public gz::sim::ISystemReset,
                         Firmware {
 public:
  void Configure(const Entity& world, const std::shared_ptr<const sdf::Element>& settings,
                 EntityComponentManager& ecm, gz::sim::EventManager& events) override {
    world_ = world;
    settings_ = settings->Clone();
    ecm_ = &ecm;
    events_ = &events;
  }

  void PreUpdate(const gz::sim::UpdateInfo& info, EntityComponentManager& ecm) override {
    // Not in Configure, where the models may not exist yet.
    if (const auto settings = std::exchange(settings_, nullptr)) {
      playing_ = Boot(settings, ecm.Component<components::Physics>(world_)->Data().MaxStepSize(),
                      ecm.Component<components::Gravity>(world_)->Data().Length());
    }
    if (!playing_) return;
    if (!std::exchange(has_sensors_, true)) {
      for (HarmonicChassis* chassis : chassis_) chassis->FitSensors();
    }
    paused_ = info.paused;
    if (std::exchange(stepped_, false)) {
      NoteContacts();
      AfterStep();
    }
    if (paused_) {
      KeepRealTime(true);  // or a paused world spins a whole core
      NotePause();
      return;
    }
    BeforeStep();
    stepped_ = true;
    now_ = info.simTime;
  }

  void Reset(const gz::sim::UpdateInfo&, EntityComponentManager&) override {
    has_sensors_ = stepped_ = false;
    keeps_real_time_.reset();
    NoteReset();
  }

 private:
  std::unique_ptr<Chassis> ChassisOf(const std::string& name) override {
    const Entity model = ecm_->EntityByComponents(components::Model(), components::Name(name));
    auto chassis = std::make_unique<HarmonicChassis>(model, *ecm_, *events_);
    chassis_.push_back(chassis.get());
    return chassis;
  }

  // Harmonic's own clock cannot go back without a reset, so the game's is an offset from it.
  double Time() const override { return std::chrono::duration<double>(now_ - zero_).count(); }
  void ZeroClock() override { zero_ = now_; }
  bool Paused() const override { return paused_; }

  void ResetWorld() override {
    gz::msgs::WorldControl request;
    request.mutable_reset()->set_all(true);
    gz::msgs::Boolean reply;
    bool done = false;
    const std::string service = "/world/" + NameOf(world_) + "/control";
    if (!node_.Request(service, request, kServiceMilliseconds, reply, done) || !done) {
      throw std::runtime_error("ra_firmware: no reset from " + service);
    }
  }

  void KeepRealTime(bool keep) override {
    if (std::exchange(keeps_real_time_, keep) == keep) return;
    gz::msgs::Physics physics;
    physics.set_max_step_size(dt_);
    physics.set_real_time_factor(keep ? 1 : 1e9);  // 0 would mean no change
    ecm_->RemoveComponent<components::PhysicsCmd>(world_);
    ecm_->CreateComponent(world_, components::PhysicsCmd(physics));
  }

  void NoteContacts() {
    ecm_->Each<components::ContactSensorData>([this](Entity collision, const auto* sensor) {
      for (const auto& contact : sensor->Data().contact()) {
        NoteContact(ModelOf(collision), ModelOf(contact.collision2().id()));
      }
      return true;
    });
  }

  const std::string& NameOf(Entity entity) const {
    return ecm_->Component<components::Name>(entity)->Data();
  }

  const std::string& ModelOf(Entity collision) {
    const auto [known, is_new] = models_.try_emplace(collision);
    if (is_new) known->second = NameOf(ecm_->ParentEntity(ecm_->ParentEntity(collision)));
    return known->second;
  }

  static constexpr unsigned kServiceMilliseconds = 10'000;

  Entity world_ = kNullEntity;
  sdf::ElementPtr settings_;
  EntityComponentManager* ecm_ = nullptr;
  gz::sim::EventManager* events_ = nullptr;
  gz::transport::Node node_;
  std::vector<HarmonicChassis*> chassis_;
  std::unordered_map<Entity, std::string> models_;  // by collision: asking Gazebo is slow
  std::chrono::steady_clock::duration now_{}, zero_{};
  std::optional<bool> keeps_real_time_;
  bool playing_ = false, has_sensors_ = false, stepped_ = false, paused_ = false;
};

}  // namespace reach_avoid

GZ_ADD_PLUGIN(reach_avoid::HarmonicFirmware, gz::sim::System, gz::sim::ISystemConfigure,
              gz::sim::ISystemPreUpdate, gz::sim::ISystemReset)
