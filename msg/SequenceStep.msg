# One step of a MoveSequence goal.

# Values of `motion`.
# The fastest way in joint space.
string JOINT="joint"
# A straight line of the tool.
string LINE="line"
# A circular arc of the tool, through `via`.
string ARC="arc"

# JOINT, LINE or ARC. Empty means JOINT.
string motion

# Where the tool should be after this step. An empty frame means the base link; a zero stamp means now.
# Every frame is looked up once, before the sequence starts.
geometry_msgs/PoseStamped target

# If this has positions, the step goes to them and `target` is not used. Joints are matched by name, and
# those left out stay. Without names, give every joint, from base to tip.
sensor_msgs/JointState joints

# For an ARC: a point that the tool passes through, in the frame of `target`.
geometry_msgs/Point via

# The tool may leave the path within this many metres of the step's end, so that it need not stop there.
# 0 stops.
float64 blend

# For a LINE or an ARC: the tool's top speed in m/s. 0 means the parameter linear_speed.
float64 linear_speed
