# Stands in for the type of this name: the same fields in the same order, so the bytes are the same.
string name
string[] reference_interfaces
