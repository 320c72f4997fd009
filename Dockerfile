# ROS 2 Humble, Gazebo Classic through gazebo_ros, RViz and the built workspace: see docs/gazebo.md.
FROM ros:humble-ros-base-jammy
SHELL ["/bin/bash", "-o", "pipefail", "-c"]

# ROS's archive keeps only the newest build of a package, so a pinned version would soon be gone.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        gazebo \
        libgazebo-dev \
        pkg-config \
        python3-venv \
        ros-humble-gazebo-ros \
        ros-humble-rviz2 \
        ros-humble-tf2-ros \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /opt/reach-avoid
COPY . .

# pip brings the libraries. numpy stays at version 1, against which Humble's messages are built.
RUN python3 -m venv --system-site-packages /opt/venv \
    && /opt/venv/bin/pip install --no-cache-dir ".[viz]" "numpy<2"
ENV PATH=/opt/venv/bin:$PATH

# The image's entry point sources ROS; it now sources the workspace too. One game fills the
# compile cache, so that a container's first launch does not wait for it.
# hadolint ignore=SC1091
RUN . /opt/ros/humble/setup.bash \
    && python -m colcon build --cmake-args -DCMAKE_BUILD_TYPE=Release -DBUILD_TESTING=OFF \
    && . install/setup.bash \
    && ra run indoor --out /tmp/first-game \
    && rm -rf build log /tmp/first-game \
    && sed -i '/^exec /i source /opt/reach-avoid/install/setup.bash --' /ros_entrypoint.sh

CMD ["ros2", "launch", "ra_bringup", "indoor.launch.py", "sim:=gazebo"]
