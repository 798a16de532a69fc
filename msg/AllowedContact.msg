# Two things that may touch. Each is a link's name or an obstacle's id.
string a
string b
