# This workflow has not yet run. The checks that have run are in .ci/run.
name: ROS 2
on: [push, pull_request]

jobs:
  jazzy:
    runs-on: ubuntu-24.04
    container: ros:jazzy-ros-base
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/landmark_complex
      - name: Install dependencies
        run: |
          apt-get update
          rosdep update --rosdistro jazzy
          rosdep install --from-paths src --ignore-src -y
      - name: Build
        run: source /opt/ros/jazzy/setup.bash && colcon build
      - name: Test, with the launch tests
        run: |
          source install/setup.bash
          colcon test --event-handlers console_direct+
          colcon test-result --verbose
