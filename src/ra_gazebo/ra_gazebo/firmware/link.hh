// The plugin's end of the local socket to ra_sim: one packet of text at a time.
#pragma once

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <iostream>
#include <optional>
#include <string>
#include <vector>

namespace reach_avoid {

// When ra_sim is gone, however it went, the link ends the server: no server outlives its run.
class Link {
 public:
  explicit Link(const std::string& path) : socket_(socket(AF_UNIX, SOCK_SEQPACKET, 0)) {
    sockaddr_un address{AF_UNIX, {}};
    path.copy(address.sun_path, sizeof address.sun_path - 1);
    // A launch file starts the server and ra_sim together, and either may be first.
    for (int tries = 0; connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address);) {
      if (++tries > kPatienceSeconds * 10) {
        std::cerr << "ra_firmware: nothing listens at " << path << std::endl;
        std::_Exit(EXIT_FAILURE);
      }
      usleep(100'000);
    }
  }
  Link(const Link&) = delete;
  ~Link() { close(socket_); }

  // False if the packet was dropped: ra_sim is behind, and we may not wait for it.
  bool Send(const std::string& packet, bool wait) {
    const int flags = MSG_NOSIGNAL | (wait ? 0 : MSG_DONTWAIT);
    while (send(socket_, packet.data(), packet.size(), flags) < 0) {
      if (errno == EAGAIN) return false;
      if (errno != EINTR) std::_Exit(EXIT_SUCCESS);
    }
    return true;
  }

  std::optional<std::string> Receive(bool wait) {
    while (true) {
      const ssize_t size = recv(socket_, buffer_.data(), buffer_.size(), wait ? 0 : MSG_DONTWAIT);
      if (size > 0) return std::string(buffer_.data(), size);
      if (size < 0 && errno == EAGAIN) return std::nullopt;
      if (size == 0 || errno != EINTR) std::_Exit(EXIT_SUCCESS);
    }
  }

 private:
  static constexpr int kPatienceSeconds = 120;
  const int socket_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
};

}  // namespace reach_avoid
