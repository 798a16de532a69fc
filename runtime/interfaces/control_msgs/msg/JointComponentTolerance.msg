# Stands in for the type of this name: the same fields in the same order, so the bytes are the same.
string joint_name
uint16 component
float64 position
float64 velocity
float64 acceleration
