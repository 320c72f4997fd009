// Steps a Harmonic world whose robots r0, r1, ... take a Twist on /rN/cmd_vel.
//
//   stepper WORLD ROBOTS AHEAD
//
// Each line on stdin is `step N` with four numbers of a twist for each robot, or `place N` with
// x, y, z and yaw. After N iterations it prints, for the point AHEAD of each robot's first link,
// position, quaternion, and linear and angular velocity in the world.
#include <gz/msgs/twist.pb.h>

#include <gz/sim/Link.hh>
#include <gz/sim/Model.hh>
#include <gz/sim/Server.hh>
#include <gz/sim/TestFixture.hh>
#include <gz/sim/Util.hh>
#include <gz/sim/World.hh>
#include <gz/transport/Node.hh>
#include <iomanip>
#include <iostream>
#include <semaphore>

using namespace gz;

int main(int, char** arguments) {
  const int count = std::stoi(arguments[2]);
  const math::Vector3d ahead(std::stod(arguments[3]), 0, 0);
  std::vector<sim::Model> models;
  std::vector<math::Pose3d> places;
  const sim::EntityComponentManager* state = nullptr;

  sim::TestFixture fixture(arguments[1]);
  fixture.OnPreUpdate([&](const sim::UpdateInfo&, sim::EntityComponentManager& ecm) {
    state = &ecm;
    for (int robot = models.size(); robot < count; ++robot) {
      const sim::World world(sim::worldEntity(ecm));
      models.emplace_back(world.ModelByName(ecm, "r" + std::to_string(robot)));
      sim::Link(models.back().CanonicalLink(ecm)).EnableVelocityChecks(ecm);
    }
    for (size_t robot = 0; robot < places.size(); ++robot) {
      models[robot].SetWorldPoseCmd(ecm, places[robot]);
    }
    places.clear();
  });
  fixture.Finalize();

  transport::Node node;
  std::vector<transport::Node::Publisher> commands;
  for (int robot = 0; robot < count; ++robot) {
    commands.push_back(node.Advertise<msgs::Twist>("/r" + std::to_string(robot) + "/cmd_vel"));
  }
  // One thread delivers in order, so the commands have arrived once a later message has.
  std::binary_semaphore delivered(0);
  std::function<void(const msgs::Twist&)> release = [&](const auto&) { delivered.release(); };
  auto last = node.Advertise<msgs::Twist>("/last");
  node.Subscribe("/last", release);

  std::string word;
  for (int iterations; std::cin >> word >> iterations;) {
    for (auto& command : commands) {
      double x, y, z, yaw;
      std::cin >> x >> y >> z >> yaw;
      msgs::Twist twist;
      if (word == "place") {
        places.emplace_back(x, y, z, 0, 0, yaw);
      } else {
        twist.mutable_linear()->set_x(x);
        twist.mutable_linear()->set_y(y);
        twist.mutable_linear()->set_z(z);
        twist.mutable_angular()->set_z(yaw);
      }
      command.Publish(twist);
    }
    last.Publish(msgs::Twist());
    delivered.acquire();
    fixture.Server()->Run(true, iterations, false);

    std::cout << "state" << std::setprecision(10);
    for (const auto& model : models) {
      const sim::Link link(model.CanonicalLink(*state));
      const auto pose = *link.WorldPose(*state);
      const auto& turn = pose.Rot();
      std::cout << ' ' << pose.Pos() + turn * ahead << ' ' << turn.X() << ' ' << turn.Y() << ' '
                << turn.Z() << ' ' << turn.W() << ' ' << *link.WorldLinearVelocity(*state, ahead)
                << ' ' << *link.WorldAngularVelocity(*state);
    }
    std::cout << std::endl;
  }
}
