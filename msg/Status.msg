# What became of a target. Published on ~/status.
#
# Every target ends in exactly one final status. One that is accepted reports MOVING first, and then
# REACHED, PREEMPTED, STOPPED or NOT_FOLLOWING. One that is refused reports only its refusal, and
# changes nothing: a motion under way goes on.
#
# A stream counts as one target. It reports MOVING again when something changes, as when its pose
# goes out of reach or comes back.

# Values of `code`. MOVING is the only one that is not final.
# Accepted, and on its way.
uint8 MOVING=0
# The arm was measured at the target, at rest.
uint8 REACHED=1
# A newer target took over.
uint8 PREEMPTED=2
# Braked early: by ~/stop, a cancel, a silent stream, lost joint states or a shutdown.
uint8 STOPPED=3
# The arm left the path or made no progress, and was told to brake.
uint8 NOT_FOLLOWING=4

# Refusals.
# Not a pose (a NaN, a zero quaternion), too old, or sent with a bad speed.
uint8 INVALID_TARGET=5
# Its frame is not known, or not at the time of its stamp.
uint8 UNKNOWN_FRAME=6
# The robot description, fresh joint states, a controller or an agreeing clock is missing.
uint8 NOT_READY=7
# The position is outside the workspace.
uint8 OUT_OF_REACH=8
# The position can be reached, but not with this orientation.
uint8 ORIENTATION=9
# It can be reached only by breaking a joint's limits.
uint8 JOINT_LIMITS=10
# The numerical solver found no answer. One may exist.
uint8 NO_CONVERGENCE=11
# A straight line there would need the joints to jump.
uint8 SINGULAR_PATH=12
# A joint would turn further than the parameter max_joint_travel allows.
uint8 TOO_FAR=13
# The arm would touch itself or an obstacle. The message names the two bodies.
uint8 COLLISION=14
# The target is free, but no way round the obstacles was found.
uint8 NO_PATH=15

# Values of `kind`.
# The fastest way in joint space.
string JOINT="joint"
# A straight line of the tool.
string LINEAR="linear"
# A moving target, followed.
string STREAM="stream"
# Joint values, from ~/target_joints.
string JOINTS="joints"
# A stream of tool velocities.
string TWIST="twist"
# A stream of joint velocities.
string JOG="jog"
# A goal of ~/move_sequence.
string SEQUENCE="sequence"

# When this status was made. The frame is the arm's base link, once that is known.
std_msgs/Header header

# Counts targets from 1, in the order received, refused ones too.
uint32 id

# One of the kinds above.
string kind

# The target as it was received. For a stream, its latest pose. A kind that has no pose gives only its
# header.
geometry_msgs/PoseStamped target

# One of the codes above.
uint8 code

# For people: what happened, and what can be done about it. The wording may change.
string message
