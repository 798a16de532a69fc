# Fixes an obstacle to a link, where the two are now. It then moves with the link, as a grasped part does.

# The obstacle.
string id

# The link. Empty means the tip link.
string link

# Further links that the obstacle may touch, such as a gripper's fingers.
string[] touch_links
