// Plays every robot's on-board firmware, and trades state and commands with ra_sim.
// classic.cc and harmonic.cc each fit it into one Gazebo.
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
// After each tick the plugin sends the JSON that Report() writes, and while Gazebo is paused it
// keeps saying so. With no RA_GAZEBO_SOCKET in the environment, the world runs by itself and the
// robots stand still.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <iomanip>
#include <memory>
#include <set>
#include <sstream>
#include <utility>

#include "drives.hh"
#include "link.hh"

namespace reach_avoid {

class Firmware {
 public:
  virtual ~Firmware() = default;

 protected:
  // What a Gazebo does for the firmware.
  virtual std::unique_ptr<Chassis> ChassisOf(const std::string& model) = 0;
  virtual double Time() const = 0;
  virtual bool Paused() const = 0;
  virtual void ZeroClock() = 0;
  virtual void ResetWorld() = 0;
  virtual void KeepRealTime(bool keep) = 0;  // or else step as fast as it can

  // Take on the robots that the settings list. Returns whether a game is to be played.
  bool Boot(const sdf::ElementPtr& settings, double dt, double gravity) {
    dt_ = dt;
    steps_per_tick_ = std::lround(settings->Get<double>("tick") / dt_);
    steps_per_timeout_ = std::lround(settings->Get<double>("command_timeout") / dt_);
    for (auto entry = settings->GetFirstElement(); entry; entry = entry->GetNextElement()) {
      const std::string& kind = entry->GetName();
      if (kind == "wheels") Add(entry, std::make_unique<Wheels>(entry));
      if (kind == "thrusters") Add(entry, std::make_unique<Thrusters>(entry, gravity));
      if (kind == "rotors") Add(entry, std::make_unique<Rotors>(entry, gravity));
    }
    if (const char* path = std::getenv("RA_GAZEBO_SOCKET")) link_ = std::make_unique<Link>(path);
    return link_ != nullptr;
  }

  void BeforeStep() {
    if (was_reset_.exchange(false)) Reboot();
    for (Robot& robot : robots_) {
      if (robot.steps_left > 0) --robot.steps_left;
      else robot.command = {};
      robot.drive->Follow(robot.command, dt_, *robot.chassis);
    }
  }

  // In lockstep, the last step of a tick waits here for orders.
  void AfterStep() {
    if (++steps_ % steps_per_tick_ == 0) {
      Report();
      waiting_ = !free_running_;
    }
    // Once a second, for the sake of a window that has only just connected.
    if (steps_ % std::lround(1 / dt_) == 0) {
      for (const Robot& robot : robots_) {
        if (robot.captured) ShowCapture(robot);
      }
    }
    while (free_running_ || waiting_) {
      const auto packet = link_->Receive(waiting_);
      if (!packet) break;
      Obey(*packet);
    }
  }

  void NoteContact(const std::string& model, const std::string& other) {
    contacts_.emplace(model, other);
  }

  // From any thread: the work is left to the next step.
  void NoteReset() { was_reset_ = true; }

  // From any thread, as often as it likes. By this ra_sim tells a pause from a hang.
  void NotePause() {
    const auto now = std::chrono::steady_clock::now();
    if (!told_of_pause_.exchange(true) || now - last_told_.load() > kHeartbeat) {
      last_told_ = now;
      link_->Send(R"({"paused":true})", false);
    }
  }

  double dt_ = 0;

 private:
  struct Robot {
    std::unique_ptr<Chassis> chassis;
    std::unique_ptr<Drive> drive;
    double bubble_radius;
    Twist command{};
    int steps_left = 0;  // until the command times out
    bool captured = false;
  };

  void Add(const sdf::ElementPtr& figures, std::unique_ptr<Drive> drive) {
    robots_.push_back({ChassisOf(figures->Get<std::string>("model")), std::move(drive),
                       figures->Get<double>("bubble_radius")});
  }

  static void ShowCapture(const Robot& robot) {
    robot.chassis->ShowBubble(robot.bubble_radius, robot.captured);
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
        ShowCapture(robots_[index]);
      } else if (order == "reset") {
        ResetWorld();
      } else if (order == "start") {
        ZeroClock();
      } else if (order == "hold") {
        free_running_ = false;
      } else if (order == "tick" || order == "run") {
        waiting_ = false;
        free_running_ = order == "run";
        KeepRealTime(free_running_);
      }
    }
  }

  void Reboot() {
    ++resets_;
    steps_ = 0;
    for (Robot& robot : robots_) {
      robot.drive->PowerOff();
      robot.steps_left = 0;
      if (std::exchange(robot.captured, false)) ShowCapture(robot);
    }
  }

  void Report() {
    told_of_pause_ = false;
    std::ostringstream json;
    json.imbue(std::locale::classic());
    json << std::setprecision(12) << R"({"serial":)" << serial_ << R"(,"resets":)" << resets_
         << R"(,"paused":)" << std::boolalpha << Paused()  // and stepped by hand
         << R"(,"time":)" << Time() << R"(,"robots":[)";
    const char* comma = "";
    for (const Robot& robot : robots_) {
      const Motion motion = robot.chassis->Sense();
      const auto& q = motion.pose.Rot();
      json << std::exchange(comma, ",") << '[';
      for (const Vector3d& v : {motion.pose.Pos(), motion.velocity, motion.rates}) {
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

  static constexpr std::chrono::seconds kHeartbeat{1};

  std::unique_ptr<Link> link_;
  std::vector<Robot> robots_;
  std::set<std::pair<std::string, std::string>> contacts_;  // since the last report
  int steps_per_tick_ = 0, steps_per_timeout_ = 0;
  std::int64_t steps_ = 0, serial_ = 0, resets_ = 0;
  bool free_running_ = false, waiting_ = false;
  std::atomic<bool> was_reset_ = false, told_of_pause_ = false;
  std::atomic<std::chrono::steady_clock::time_point> last_told_ = std::chrono::steady_clock::now();
};

}  // namespace reach_avoid
