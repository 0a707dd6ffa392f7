from lc_navigation.ros.client import Commander

with Commander(namespace="/") as fleet:
    robot = fleet.wait_for_robots()[0]
    print(fleet.explore().message)
    print(robot, "is near", fleet.locate(robot)[0])
    fleet.start_going_to("02:00:00:00:00:01", robot)
    fleet.cancel()
    print(fleet.go_to("02:00:00:00:00:05", robot).message)  # or a name, such as "kitchen"
