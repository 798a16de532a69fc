# Stands in for the type of this name: the same fields in the same order, so the bytes are the same.
std_msgs/Header header
string[] joint_names
float64[] displacements
float64[] velocities
float64 duration
