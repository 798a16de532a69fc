# Stands in for the type of this name: the same fields in the same order, so the bytes are the same.
string name
string state
string type
bool is_async # since jazzy
uint16 update_rate # since jazzy
string[] claimed_interfaces
string[] required_command_interfaces
string[] required_state_interfaces
bool is_chainable
bool is_chained
string[] exported_state_interfaces # since jazzy
string[] reference_interfaces
ChainConnection[] chain_connections
