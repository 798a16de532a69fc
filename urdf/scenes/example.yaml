# A cell for example_arm.urdf: the table that it stands on, and a post in front of it.
obstacles:
  - { id: table, type: box, size: [1.4, 1.4, 0.04], position: [0.3, 0, -0.02] }
  - { id: post, type: cylinder, radius: 0.04, length: 0.46, position: [0.55, 0, 0.23] }
