<?xml version="1.0" encoding="UTF-8"?>
<policy version="0.2.0">
  <enclaves>
    <!-- It can give orders, but cannot publish a velocity. -->
    <enclave path="/server">
      <profiles>
        <profile ns="/" node="complex_server">
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
            <topic>map</topic>
            <topic>markers</topic>
            <topic>status</topic>
            <topic>/*/estimate</topic>
            <topic>/*/orders</topic>
            <topic>/*/plan</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>clicked_point</topic>
            <topic>goal_pose</topic>
            <topic>reports</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
            <service>assign_holes</service>
            <service>back_up</service>
            <service>cancel_job</service>
            <service>check_beacons</service>
            <service>confirm_job</service>
            <service>drop_drives</service>
            <service>find_holes</service>
            <service>forget_landmark</service>
            <service>forget_spot</service>
            <service>get_atlas</service>
            <service>get_complex</service>
            <service>get_drawing</service>
            <service>hold</service>
            <service>keep_out</service>
            <service>list_jobs</service>
            <service>list_places</service>
            <service>locate</service>
            <service>name_landmark</service>
            <service>next_frontier</service>
            <service>pause</service>
            <service>plan_route</service>
            <service>replace_landmark</service>
            <service>set_role</service>
            <service>stop</service>
            <service>submit_job</service>
          </services>
          <actions execute="ALLOW">
            <action>add_landmark</action>
            <action>explore</action>
            <action>follow_waypoints</action>
            <action>homology_walk</action>
            <action>informed_walk</action>
            <action>name_spot</action>
            <action>navigate</action>
          </actions>
        </profile>
      </profiles>
    </enclave>
    <!-- Copy this for each robot, with its name in path and ns, and with its base's topics. -->
    <enclave path="/robot">
      <profiles>
        <profile ns="/robot" node="detector">
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
            <topic>detections</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>cmd_vel</topic>
            <topic>imu</topic>
            <topic>odom</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/robot" node="watchdog">
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
            <topic>cmd_vel</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>cmd_vel</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/robot" node="controller">
          <topics publish="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
            <topic>/reports</topic>
            <topic>amcl_pose</topic>
            <topic>cmd_vel</topic>
            <topic>held</topic>
            <topic>tf</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>battery_state</topic>
            <topic>bumper</topic>
            <topic>button</topic>
            <topic>cmd_vel</topic>
            <topic>detections</topic>
            <topic>goal_pose</topic>
            <topic>imu</topic>
            <topic>initialpose</topic>
            <topic>odom</topic>
            <topic>orders</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
            <service>amcl/get_state</service>
            <service>bt_navigator/get_state</service>
            <service>hold</service>
            <service>stop</service>
          </services>
          <services request="ALLOW">
            <service>/get_atlas</service>
            <service>/plan_route</service>
          </services>
          <actions execute="ALLOW">
            <action>execute_stt</action>
            <action>follow_waypoints</action>
            <action>navigate</action>
            <action>navigate_to_pose</action>
            <action>random_walk</action>
          </actions>
        </profile>
      </profiles>
    </enclave>
    <!-- For people's tools: RViz, the ros2 command and scripts. -->
    <enclave path="/operator">
      <profiles>
        <profile ns="/" node="operator">
          <topics publish="ALLOW">
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
            <topic>clicked_point</topic>
            <topic>goal_pose</topic>
            <topic>tf_static</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/*/estimate</topic>
            <topic>/*/plan</topic>
            <topic>map</topic>
            <topic>markers</topic>
            <topic>status</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
          </topics>
          <services reply="ALLOW">
            <service>/*/describe_parameters</service>
            <service>/*/get_parameter*</service>
            <service>/*/get_type_description</service>
            <service>/*/list_parameters</service>
            <service>/*/set_parameters*</service>
          </services>
          <services request="ALLOW">
            <service>assign_holes</service>
            <service>back_up</service>
            <service>cancel_job</service>
            <service>check_beacons</service>
            <service>confirm_job</service>
            <service>drop_drives</service>
            <service>find_holes</service>
            <service>forget_landmark</service>
            <service>forget_spot</service>
            <service>get_complex</service>
            <service>get_drawing</service>
            <service>hold</service>
            <service>keep_out</service>
            <service>list_jobs</service>
            <service>list_places</service>
            <service>locate</service>
            <service>name_landmark</service>
            <service>next_frontier</service>
            <service>pause</service>
            <service>plan_route</service>
            <service>replace_landmark</service>
            <service>set_role</service>
            <service>stop</service>
            <service>submit_job</service>
            <service>/*/describe_parameters</service>
            <service>/*/get_parameter*</service>
            <service>/*/hold</service>
            <service>/*/list_parameters</service>
            <service>/*/set_parameters*</service>
            <service>/*/stop</service>
          </services>
          <actions call="ALLOW">
            <action>add_landmark</action>
            <action>explore</action>
            <action>follow_waypoints</action>
            <action>homology_walk</action>
            <action>informed_walk</action>
            <action>name_spot</action>
            <action>navigate</action>
          </actions>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
