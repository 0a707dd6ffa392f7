"""A robot's model."""

from lc_sim.gazebo.sdf import inertial, plugin, solid, sphere, visual
from lc_sim.measured import Build
from lc_sim.world import Pose

_WHEEL_RADIUS = 0.035  # metres; a small robot's wheel, which fits within the height of the body
_GYRO_NOISE, _GYRO_BIAS = 0.005, 0.01  # rad/s in each reading, and always; as of a cheap part
# No friction, for the casters and the bumper, so that they slide.
_SLIPPERY = "<surface><friction><ode><mu>0</mu><mu2>0</mu2></ode></friction></surface>"


def robot_model(name: str, pose: Pose, radius: float, release: str, build: Build) -> str:
    """A round body that is also the bumper, on two wheels and two casters.

    Its wheels differ in size and distance from what its drive assumes, as its build says.
    """
    arm = 0.6 * radius
    true_arm = arm * build.speed_factor / build.turn_factor
    sizes = {
        sign: _WHEEL_RADIUS * build.speed_factor * (1 - sign * build.drift * true_arm) for sign in (1, -1)
    }
    body = f"<cylinder><radius>{radius}</radius><length>0.08</length></cylinder>"
    casters = "".join(
        solid(f"caster_{end}", sphere(0.0145), f"{sign * arm:.4f} 0 0.015", "0 0 0", _SLIPPERY)
        for end, sign in (("front", 1), ("back", -1))
    )
    wheels = "".join(
        f"""<link name="{side}_wheel">
<pose>0 {sign * true_arm:.4f} {sizes[sign]:.6g} 0 0 0</pose>{inertial(0.2, 0.0002)}
{solid("wheel", sphere(round(sizes[sign], 6)), "0 0 0", "0.1 0.1 0.1")}</link>
<joint name="{side}" type="revolute"><parent>body</parent><child>{side}_wheel</child>
<axis><xyz>0 1 0</xyz></axis></joint>
"""
        for side, sign in (("left", 1), ("right", -1))
    )
    drive = f"""<left_joint>left</left_joint><right_joint>right</right_joint><topic>/{name}/cmd_vel</topic>
<wheel_separation>{2 * arm:.4f}</wheel_separation><wheel_radius>{_WHEEL_RADIUS}</wheel_radius>
<odom_topic>/{name}/odom</odom_topic><odom_publish_frequency>20</odom_publish_frequency>"""
    # Early Fortress publishes a model's own pose only as that of a nested model.
    poses = """<publish_link_pose>false</publish_link_pose><publish_model_pose>true</publish_model_pose>
<publish_nested_model_pose>true</publish_nested_model_pose><update_frequency>10</update_frequency>"""
    return f"""<model name="{name}"><pose>{pose[0]:.4f} {pose[1]:.4f} 0.002 0 0 {pose[2]:.4f}</pose>
<link name="body">{inertial(1.5, 0.015)}
{solid("bumper", body, "0 0 0.06", "1 0.5 0.1", _SLIPPERY)}
{visual("nose", sphere(0.03), f"{0.7 * radius:.4f} 0 0.1", "0 0 0")}
{casters}
<sensor name="contact" type="contact"><always_on>true</always_on>
<contact><collision>bumper_collision</collision><topic>/{name}/contacts</topic></contact></sensor>
<sensor name="imu" type="imu"><always_on>true</always_on><update_rate>50</update_rate>
<topic>/{name}/imu</topic>
<imu><angular_velocity><z><noise type="gaussian"><stddev>{_GYRO_NOISE}</stddev>
<bias_mean>{_GYRO_BIAS}</bias_mean></noise></z></angular_velocity></imu></sensor></link>
{wheels}{plugin(release, "diff-drive", "DiffDrive", drive)}
{plugin(release, "pose-publisher", "PosePublisher", poses)}
</model>"""
