# A thing for the arm to keep clear of. Give exactly one of `primitive`, `mesh` and `plane`.

# Its name. An obstacle replaces the one that has the same id.
string id

# Where its shape is. An empty frame means the base link; a zero stamp means now. The frame is looked up
# once: the obstacle does not follow it.
geometry_msgs/PoseStamped pose

# A BOX (x, y, z), a SPHERE (radius) or a CYLINDER (height along z, radius), centred on `pose`.
shape_msgs/SolidPrimitive primitive

# Triangles, in metres.
shape_msgs/Mesh mesh

# Solid wherever a x + b y + c z + d is negative. [0, 0, 1, 0] is a floor through `pose`.
shape_msgs/Plane plane
