// The firmware as a plugin of Gazebo Classic 11.

#include <thread>

#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/Collision.hh>
#include <gazebo/physics/ContactManager.hh>
#include <gazebo/physics/Inertial.hh>
#include <gazebo/physics/Joint.hh>
#include <gazebo/physics/Link.hh>
#include <gazebo/physics/Model.hh>
#include <gazebo/physics/PhysicsEngine.hh>
#include <gazebo/physics/World.hh>
#include <gazebo/transport/Node.hh>

#include "firmware.hh"

namespace reach_avoid {

class ClassicChassis : public Chassis {
 public:
  ClassicChassis(const gazebo::physics::ModelPtr& model, gazebo::transport::PublisherPtr visuals)
      : body_(model->GetLink(kBody)),
        motors_{model->GetJoint(kMotors[0]), model->GetJoint(kMotors[1])},
        visuals_(std::move(visuals)) {}

  Motion Sense() const override {
    return {body_->WorldPose(), body_->WorldLinearVel(), body_->RelativeAngularVel()};
  }

  void Push(const Vector3d& force, const Vector3d& torque) override {
    body_->AddLinkForce(force);
    body_->AddRelativeTorque(torque);
  }

  void Roll(int side, double rim_speed) override {
    auto& motor = *motors_[side];
    motor.SetParam("fmax", 0, motor.GetEffortLimit(0));
    motor.SetParam("vel", 0, rim_speed / motor.GetChild()->InitialRelativePose().Pos().Z());
  }

  void ShowBubble(double radius, bool visible) override {
    const math::Color yellow(kYellow[0], kYellow[1], kYellow[2]);
    gazebo::msgs::Visual bubble;
    bubble.set_parent_name(body_->GetScopedName());
    bubble.set_name(body_->GetScopedName() + "::captured");
    bubble.mutable_geometry()->set_type(gazebo::msgs::Geometry::SPHERE);
    bubble.mutable_geometry()->mutable_sphere()->set_radius(radius);
    gazebo::msgs::Set(bubble.mutable_pose(), body_->GetInertial()->Pose());
    gazebo::msgs::Set(bubble.mutable_material()->mutable_ambient(), yellow);
    gazebo::msgs::Set(bubble.mutable_material()->mutable_diffuse(), yellow);
    bubble.set_transparency(kBubbleTransparency);
    bubble.set_visible(visible);
    visuals_->Publish(bubble);
  }

 private:
  const gazebo::physics::LinkPtr body_;
  const std::array<gazebo::physics::JointPtr, 2> motors_;
  const gazebo::transport::PublisherPtr visuals_;
};

// A model plugin on the arena, since a world plugin is not told of a reset of the poses alone.
class ClassicFirmware : public gazebo::ModelPlugin, Firmware {
 public:
  ~ClassicFirmware() override {
    ending_ = true;
    if (heart_.joinable()) heart_.join();
  }

  void Load(gazebo::physics::ModelPtr arena, sdf::ElementPtr settings) override {
    world_ = arena->GetWorld();
    node_->Init(world_->Name());
    visuals_ = node_->Advertise<gazebo::msgs::Visual>("~/visual");
    if (!Boot(settings, world_->Physics()->GetMaxStepSize(), world_->Gravity().Length())) return;

    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
    heart_ = std::thread([this] { Beat(); });
    using gazebo::event::Events;
    connections_ = {Events::ConnectWorldUpdateBegin([this](const auto&) { BeforeStep(); }),
                    Events::ConnectWorldUpdateEnd([this] { OnStepped(); }),
                    Events::ConnectPause([this](bool paused) { OnPause(paused); })};
  }

  void Reset() override { NoteReset(); }

 private:
  std::unique_ptr<Chassis> ChassisOf(const std::string& model) override {
    return std::make_unique<ClassicChassis>(world_->ModelByName(model), visuals_);
  }
  double Time() const override { return world_->SimTime().Double(); }
  bool Paused() const override { return world_->IsPaused(); }
  void ZeroClock() override { world_->SetSimTime(0.0); }
  void ResetWorld() override { world_->Reset(); }
  void KeepRealTime(bool keep) override {
    world_->Physics()->SetRealTimeUpdateRate(keep ? 1 / dt_ : 0);
  }

  void OnStepped() {
    const auto* reports = world_->Physics()->GetContactManager();
    for (unsigned i = 0; i < reports->GetContactCount(); ++i) {
      const auto* contact = reports->GetContact(i);
      NoteContact(contact->collision1->GetModel()->GetName(),
                  contact->collision2->GetModel()->GetName());
    }
    AfterStep();
  }

  void OnPause(bool paused) {
    if (!paused) return;
    KeepRealTime(true);  // or a paused world spins a whole core
    NotePause();
  }

  // A paused world raises no event. Nor can we subscribe to its statistics: conda-forge's headers
  // and library disagree on the layout of a Node, and Subscribe crashes.
  void Beat() {
    for (; !ending_; std::this_thread::sleep_for(std::chrono::milliseconds(100))) {
      if (Paused()) NotePause();
    }
  }

  gazebo::physics::WorldPtr world_;
  gazebo::transport::NodePtr node_{new gazebo::transport::Node};
  gazebo::transport::PublisherPtr visuals_;
  std::atomic<bool> ending_ = false;
  std::thread heart_;
  std::vector<gazebo::event::ConnectionPtr> connections_;
};

GZ_REGISTER_MODEL_PLUGIN(ClassicFirmware)

}  // namespace reach_avoid
