# ROS 2, its Gazebo, RViz and the built workspace: see docs/install.md.
# humble comes with Gazebo Classic through gazebo_ros, and jazzy with Gazebo Harmonic.
ARG ROS_DISTRO=humble
FROM ros:${ROS_DISTRO}-ros-base
SHELL ["/bin/bash", "-o", "pipefail", "-c"]

# ROS's archive keeps only the newest build of a package, so a pinned version would soon be gone.
# hadolint ignore=DL3008
RUN case "$ROS_DISTRO" in \
        humble) set -- gazebo libgazebo-dev ros-humble-gazebo-ros ;; \
        jazzy) set -- ros-jazzy-gz-sim-vendor ;; \
        *) echo "ROS_DISTRO must be humble or jazzy, not $ROS_DISTRO" >&2; exit 1 ;; \
    esac \
    && apt-get update \
    && apt-get install -y --no-install-recommends \
        "$@" \
        pkg-config \
        python3-venv \
        "ros-$ROS_DISTRO-rviz2" \
        "ros-$ROS_DISTRO-tf2-ros" \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /opt/reach-avoid
COPY . .

# pip brings the libraries. numpy stays at version 1, against which ROS's messages are built.
# Ubuntu 22.04's own pip lets the system's old `packaging` into our build.
ENV PATH=/opt/venv/bin:$PATH
RUN python3 -m venv --system-site-packages /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir "pip>=24" \
    && /opt/venv/bin/pip install --no-cache-dir ".[viz]" "numpy<2"

# The image's entry point sources ROS; it now sources the workspace too. One game fills the
# compile cache, so that a container's first launch does not wait for it.
# hadolint ignore=SC1090,SC1091
RUN . "/opt/ros/$ROS_DISTRO/setup.bash" \
    && python -m colcon build --cmake-args -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF \
    && . install/setup.bash \
    && ra run indoor --out /tmp/first-game \
    && rm -rf build log /tmp/first-game \
    && sed -i '/^exec /i source /opt/reach-avoid/install/setup.bash --' /ros_entrypoint.sh

CMD ["ros2", "launch", "ra_bringup", "indoor.launch.py", "sim:=gazebo"]
