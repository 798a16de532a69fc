<?xml version="1.0"?>
<!--
  A six-axis industrial arm with a spherical wrist: 33 kg, 0.9 m of reach to the wrist centre.

  With every joint at zero the upper arm is upright, the forearm points along x and the wrist is
  straight, which is singular. A good place to start is 0, 0.2, 0.4, 0, 0.9708, 0: there tool0 is at
  (0.527, 0, 0.495) and points down, with orientation (0, 1, 0, 0).

  Each inertia is that of a solid box around its link. The collision shapes are the visual ones.
-->
<robot name="example_arm">
  <material name="shell"><color rgba="0.9 0.91 0.93 1"/></material>
  <material name="graphite"><color rgba="0.2 0.22 0.25 1"/></material>
  <material name="orange"><color rgba="0.95 0.45 0.1 1"/></material>

  <link name="base_link">
    <inertial>
      <origin xyz="0 0 0.07"/>
      <mass value="10"/>
      <inertia ixx="0.062" iyy="0.062" izz="0.081" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.01"/>
      <geometry><box size="0.26 0.26 0.02"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.085"/>
      <geometry><cylinder radius="0.105" length="0.13"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0 0.155"/>
      <geometry><cylinder radius="0.098" length="0.01"/></geometry>
      <material name="orange"/>
    </visual>
    <collision>
      <origin xyz="0 0 0.01"/>
      <geometry><box size="0.26 0.26 0.02"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.085"/>
      <geometry><cylinder radius="0.105" length="0.13"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0 0.155"/>
      <geometry><cylinder radius="0.098" length="0.01"/></geometry>
    </collision>
  </link>

  <joint name="joint_1" type="revolute">
    <parent link="base_link"/>
    <child link="link_1"/>
    <origin xyz="0 0 0.16"/>
    <axis xyz="0 0 1"/>
    <limit lower="-2.967" upper="2.967" velocity="3.5" effort="300"/>
  </joint>
  <link name="link_1">
    <inertial>
      <origin xyz="0.04 0 0.12"/>
      <mass value="8"/>
      <inertia ixx="0.064" iyy="0.072" izz="0.046" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0.035"/>
      <geometry><cylinder radius="0.105" length="0.07"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.04 0 0.13"/>
      <geometry><box size="0.12 0.13 0.14"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.08 0 0.19" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.085" length="0.15"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.08 0 0.19" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.068" length="0.17"/></geometry>
      <material name="graphite"/>
    </visual>
    <collision>
      <origin xyz="0 0 0.035"/>
      <geometry><cylinder radius="0.105" length="0.07"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.04 0 0.13"/>
      <geometry><box size="0.12 0.13 0.14"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.08 0 0.19" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.085" length="0.15"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.08 0 0.19" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.068" length="0.17"/></geometry>
    </collision>
  </link>

  <joint name="joint_2" type="revolute">
    <parent link="link_1"/>
    <child link="link_2"/>
    <origin xyz="0.08 0 0.19"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.745" upper="2.356" velocity="3.0" effort="400"/>
  </joint>
  <link name="link_2">
    <inertial>
      <origin xyz="0 0.11 0.19"/>
      <mass value="7"/>
      <inertia ixx="0.18" iyy="0.18" izz="0.011" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0.115 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.08" length="0.06"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0.115 0.21"/>
      <geometry><box size="0.1 0.052 0.42"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0.115 0.42" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.066" length="0.06"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0.149 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.055" length="0.008"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0 0.149 0.42" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.044" length="0.008"/></geometry>
      <material name="orange"/>
    </visual>
    <collision>
      <origin xyz="0 0.115 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.08" length="0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.115 0.21"/>
      <geometry><box size="0.1 0.052 0.42"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.115 0.42" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.066" length="0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.149 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.055" length="0.008"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.149 0.42" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.044" length="0.008"/></geometry>
    </collision>
  </link>

  <joint name="joint_3" type="revolute">
    <parent link="link_2"/>
    <child link="link_3"/>
    <origin xyz="0 0 0.42"/>
    <axis xyz="0 1 0"/>
    <limit lower="-3.316" upper="1.222" velocity="3.5" effort="200"/>
  </joint>
  <link name="link_3">
    <inertial>
      <origin xyz="0.02 0 0.04"/>
      <mass value="4.5"/>
      <inertia ixx="0.016" iyy="0.025" izz="0.021" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.066" length="0.13"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0 0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.052" length="0.16"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0.02 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.058" length="0.18"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="-0.09 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.044" length="0.04"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0.115 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.053" length="0.01"/></geometry>
      <material name="orange"/>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.066" length="0.13"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.005 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.052" length="0.16"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.02 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.058" length="0.18"/></geometry>
    </collision>
    <collision>
      <origin xyz="-0.09 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.044" length="0.04"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.115 0 0.06" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.053" length="0.01"/></geometry>
    </collision>
  </link>

  <joint name="joint_4" type="revolute">
    <parent link="link_3"/>
    <child link="link_4"/>
    <origin xyz="0.12 0 0.06"/>
    <axis xyz="1 0 0"/>
    <limit lower="-3.316" upper="3.316" velocity="5.0" effort="60"/>
  </joint>
  <link name="link_4">
    <inertial>
      <origin xyz="0.13 0 0"/>
      <mass value="2.5"/>
      <inertia ixx="0.0034" iyy="0.023" izz="0.023" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.11 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.047" length="0.22"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.24 0.04 0"/>
      <geometry><box size="0.08 0.016 0.06"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.24 -0.04 0"/>
      <geometry><box size="0.08 0.016 0.06"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.28 0.041 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.018"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.28 -0.041 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.018"/></geometry>
      <material name="shell"/>
    </visual>
    <visual>
      <origin xyz="0.28 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.024" length="0.108"/></geometry>
      <material name="orange"/>
    </visual>
    <collision>
      <origin xyz="0.11 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.047" length="0.22"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.24 0.04 0"/>
      <geometry><box size="0.08 0.016 0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.24 -0.04 0"/>
      <geometry><box size="0.08 0.016 0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.28 0.041 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.018"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.28 -0.041 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.038" length="0.018"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.28 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.024" length="0.108"/></geometry>
    </collision>
  </link>

  <joint name="joint_5" type="revolute">
    <parent link="link_4"/>
    <child link="link_5"/>
    <origin xyz="0.28 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-2.182" upper="2.182" velocity="5.0" effort="50"/>
  </joint>
  <link name="link_5">
    <inertial>
      <origin xyz="0.02 0 0"/>
      <mass value="0.8"/>
      <inertia ixx="0.00067" iyy="0.0012" izz="0.001" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.04" length="0.06"/></geometry>
      <material name="graphite"/>
    </visual>
    <visual>
      <origin xyz="0.035 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.029" length="0.07"/></geometry>
      <material name="graphite"/>
    </visual>
    <collision>
      <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/>
      <geometry><cylinder radius="0.04" length="0.06"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.035 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.029" length="0.07"/></geometry>
    </collision>
  </link>

  <joint name="joint_6" type="revolute">
    <parent link="link_5"/>
    <child link="link_6"/>
    <origin xyz="0.07 0 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-6.283" upper="6.283" velocity="7.0" effort="30"/>
  </joint>
  <link name="link_6">
    <inertial>
      <origin xyz="0.01 0 0"/>
      <mass value="0.2"/>
      <inertia ixx="0.00014" iyy="7.5e-05" izz="7.5e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.01 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.032" length="0.02"/></geometry>
      <material name="orange"/>
    </visual>
    <visual>
      <origin xyz="0.01 0 0.032"/>
      <geometry><box size="0.016 0.01 0.008"/></geometry>
      <material name="graphite"/>
    </visual>
    <collision>
      <origin xyz="0.01 0 0" rpy="0 1.5707963267948966 0"/>
      <geometry><cylinder radius="0.032" length="0.02"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.01 0 0.032"/>
      <geometry><box size="0.016 0.01 0.008"/></geometry>
    </collision>
  </link>

  <!-- The face of the flange; z points out of it. -->
  <joint name="link_6-tool0" type="fixed">
    <parent link="link_6"/>
    <child link="tool0"/>
    <origin xyz="0.02 0 0" rpy="0 1.5707963267948966 0"/>
  </joint>
  <link name="tool0"/>
</robot>
