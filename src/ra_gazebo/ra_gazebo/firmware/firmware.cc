// Plays every robot's on-board firmware, and trades state and commands with ra_sim.
//
// A packet from ra_sim is its serial number and then any of these orders:
//
//   twist I FORWARD LEFT UP YAW_RATE   robot I's cmd_vel
//   captured I                         show robot I as captured
//   reset                              reset the world
//   start                              set the clock to zero: the game begins
//   tick                               lockstep: finish this tick, then wait for orders
//   run                                free-running: go on in real time, taking orders as they come
//   hold                               stop free-running at the end of this tick
//
// After each tick the plugin sends the JSON that Report() writes. With no RA_GAZEBO_SOCKET in the
// environment, the world runs by itself and the robots stand still.

#include <atomic>
#include <cstdint>
#include <iomanip>
#include <memory>
#include <set>
#include <sstream>
#include <utility>

#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/Collision.hh>
#include <gazebo/physics/ContactManager.hh>
#include <gazebo/physics/PhysicsEngine.hh>
#include <gazebo/physics/World.hh>
#include <gazebo/transport/Node.hh>

#include "drives.hh"
#include "link.hh"

namespace reach_avoid {

struct Robot {
  gazebo::physics::ModelPtr model;
  std::unique_ptr<Drive> drive;
  double bubble_radius;
  Twist command{};
  int steps_left = 0;  // until the command times out
  bool captured = false;
};

// A model plugin on the arena, since a world plugin is not told of a reset of the poses alone.
class Firmware : public gazebo::ModelPlugin {
 public:
  void Load(gazebo::physics::ModelPtr arena, sdf::ElementPtr settings) override {
    world_ = arena->GetWorld();
    dt_ = world_->Physics()->GetMaxStepSize();
    steps_per_tick_ = std::lround(settings->Get<double>("tick") / dt_);
    steps_per_timeout_ = std::lround(settings->Get<double>("command_timeout") / dt_);
    for (auto entry = settings->GetFirstElement(); entry; entry = entry->GetNextElement()) {
      if (entry->GetName() == "wheels") AddRobot<Wheels>(entry);
      if (entry->GetName() == "rotors") AddRobot<Rotors>(entry);
    }
    const char* path = std::getenv("RA_GAZEBO_SOCKET");
    if (!path) return;

    link_ = std::make_unique<Link>(path);
    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
    node_->Init(world_->Name());
    visuals_ = node_->Advertise<gazebo::msgs::Visual>("~/visual");
    using gazebo::event::Events;
    connections_ = {Events::ConnectWorldUpdateBegin([this](const auto&) { BeforeStep(); }),
                    Events::ConnectWorldUpdateEnd([this] { AfterStep(); }),
                    Events::ConnectPause([this](bool paused) { OnPause(paused); })};
  }

  // Called from other threads too, so the work is left to the next step.
  void Reset() override { was_reset_ = true; }

 private:
  template <class Kind>
  void AddRobot(const sdf::ElementPtr& figures) {
    const auto model = world_->ModelByName(figures->Get<std::string>("model"));
    const double bubble_radius = figures->Get<double>("bubble_radius");
    robots_.push_back({model, std::make_unique<Kind>(model, figures), bubble_radius});
  }

  void BeforeStep() {
    if (was_reset_.exchange(false)) Reboot();
    for (Robot& robot : robots_) {
      if (robot.steps_left > 0) --robot.steps_left;
      else robot.command = {};
      robot.drive->Follow(robot.command, dt_);
    }
  }

  void AfterStep() {
    NoteContacts();
    if (++steps_ % steps_per_tick_ == 0) {
      Report();
      waiting_ = !free_running_;
    }
    // Once a second, for the sake of a gzclient that has only just connected.
    if (steps_ % std::lround(1 / dt_) == 0) {
      for (const Robot& robot : robots_) {
        if (robot.captured) DrawBubble(robot, true);
      }
    }
    while (free_running_ || waiting_) {
      const auto packet = link_->Receive(waiting_);
      if (!packet) break;
      Obey(*packet);
    }
  }

  void OnPause(bool paused) {
    if (!paused) return;
    world_->Physics()->SetRealTimeUpdateRate(1 / dt_);  // or a paused world spins a whole core
    link_->Send(R"({"paused":true})", false);
  }

  void Obey(const std::string& packet) {
    std::istringstream words(packet);
    words.imbue(std::locale::classic());
    words >> serial_;
    std::size_t index = 0;
    for (std::string order; words >> order;) {
      if (order == "twist" && words >> index) {
        Robot& robot = robots_.at(index);
        Vector3d& linear = robot.command.linear;
        words >> linear.X() >> linear.Y() >> linear.Z() >> robot.command.yaw_rate;
        robot.steps_left = steps_per_timeout_;
      } else if (order == "captured" && words >> index) {
        robots_.at(index).captured = true;
        DrawBubble(robots_[index], true);
      } else if (order == "reset") {
        world_->Reset();
      } else if (order == "start") {
        world_->SetSimTime(0.0);
      } else if (order == "hold") {
        free_running_ = false;
      } else if (order == "tick" || order == "run") {
        waiting_ = false;
        free_running_ = order == "run";
        world_->Physics()->SetRealTimeUpdateRate(free_running_ ? 1 / dt_ : 0);
      }
    }
  }

  void Reboot() {
    ++resets_;
    steps_ = 0;
    for (Robot& robot : robots_) {
      robot.drive->PowerOff();
      robot.steps_left = 0;
      if (std::exchange(robot.captured, false)) DrawBubble(robot, false);
    }
  }

  void NoteContacts() {
    const auto* reports = world_->Physics()->GetContactManager();
    for (unsigned i = 0; i < reports->GetContactCount(); ++i) {
      const auto* contact = reports->GetContact(i);
      contacts_.emplace(contact->collision1->GetModel()->GetName(),
                        contact->collision2->GetModel()->GetName());
    }
  }

  void Report() {
    std::ostringstream json;
    json.imbue(std::locale::classic());
    json << std::setprecision(12) << R"({"serial":)" << serial_ << R"(,"resets":)" << resets_
         << R"(,"paused":)" << std::boolalpha << world_->IsPaused()  // and stepped by hand
         << R"(,"time":)" << world_->SimTime().Double() << R"(,"robots":[)";
    const char* comma = "";
    for (const Robot& robot : robots_) {
      const auto pose = robot.model->WorldPose();
      const auto& q = pose.Rot();
      json << std::exchange(comma, ",") << '[';
      for (const Vector3d& v :
           {pose.Pos(), robot.model->WorldLinearVel(), robot.model->RelativeAngularVel()}) {
        json << v.X() << ',' << v.Y() << ',' << v.Z() << ',';
      }
      json << q.X() << ',' << q.Y() << ',' << q.Z() << ',' << q.W() << ']';
    }
    json << R"(],"contacts":[)";
    comma = "";
    for (const auto& [one, other] : contacts_) {
      json << std::exchange(comma, ",") << '[' << std::quoted(one) << ',' << std::quoted(other)
           << ']';
    }
    json << "]}";
    if (link_->Send(json.str(), !free_running_)) contacts_.clear();
  }

  // Make gzclient draw a yellow bubble around the robot, or take it away.
  void DrawBubble(const Robot& robot, bool visible) {
    const auto body = robot.model->GetLink("body");
    const ignition::math::Color yellow(1, 0.85, 0.1);
    gazebo::msgs::Visual bubble;
    bubble.set_parent_name(body->GetScopedName());
    bubble.set_name(body->GetScopedName() + "::captured");
    bubble.mutable_geometry()->set_type(gazebo::msgs::Geometry::SPHERE);
    bubble.mutable_geometry()->mutable_sphere()->set_radius(robot.bubble_radius);
    gazebo::msgs::Set(bubble.mutable_pose(), body->GetInertial()->Pose());
    gazebo::msgs::Set(bubble.mutable_material()->mutable_ambient(), yellow);
    gazebo::msgs::Set(bubble.mutable_material()->mutable_diffuse(), yellow);
    bubble.set_transparency(0.45);
    bubble.set_visible(visible);
    visuals_->Publish(bubble);
  }

  gazebo::physics::WorldPtr world_;
  gazebo::transport::NodePtr node_{new gazebo::transport::Node};
  gazebo::transport::PublisherPtr visuals_;
  std::unique_ptr<Link> link_;
  std::vector<Robot> robots_;
  std::set<std::pair<std::string, std::string>> contacts_;  // since the last report
  double dt_ = 0;
  int steps_per_tick_ = 0, steps_per_timeout_ = 0;
  std::int64_t steps_ = 0, serial_ = 0, resets_ = 0;
  bool free_running_ = false, waiting_ = false;
  std::atomic<bool> was_reset_ = false;
  std::vector<gazebo::event::ConnectionPtr> connections_;
};

GZ_REGISTER_MODEL_PLUGIN(Firmware)

}  // namespace reach_avoid
