<?xml version="1.0"?>
<!-- A SCARA arm: two turning joints and a vertical quill. -->
<robot name="scara">
  <link name="column">
    <collision>
      <origin xyz="0 0 0.2"/>
      <geometry><cylinder radius="0.06" length="0.4"/></geometry>
    </collision>
  </link>

  <joint name="shoulder" type="revolute">
    <parent link="column"/> <child link="upper_arm"/>
    <origin xyz="0 0 0.43"/> <axis xyz="0 0 1"/>
    <limit lower="-2.4" upper="2.4" velocity="4" effort="120"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.175 0 0"/> <mass value="4"/>
      <inertia ixx="0.004" ixy="0" ixz="0" iyy="0.05" iyz="0" izz="0.05"/>
    </inertial>
    <collision>
      <origin xyz="0.175 0 0"/>
      <geometry><box size="0.42 0.07 0.05"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/> <child link="forearm"/>
    <origin xyz="0.35 0 0.055"/> <axis xyz="0 0 1"/>
    <limit lower="-2.4" upper="2.4" velocity="4" effort="80"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.15 0 0"/> <mass value="2.5"/>
      <inertia ixx="0.002" ixy="0" ixz="0" iyy="0.025" iyz="0" izz="0.025"/>
    </inertial>
    <collision>
      <origin xyz="0.15 0 0"/>
      <geometry><box size="0.36 0.06 0.05"/></geometry>
    </collision>
  </link>

  <joint name="quill" type="prismatic">
    <parent link="forearm"/> <child link="spindle"/>
    <origin xyz="0.3 0 -0.08"/> <axis xyz="0 0 -1"/>
    <limit lower="0" upper="0.25" velocity="1" effort="250"/>
  </joint>
  <link name="spindle">
    <inertial>
      <origin xyz="0 0 0.18"/> <mass value="0.8"/>
      <inertia ixx="0.009" ixy="0" ixz="0" iyy="0.009" iyz="0" izz="0.0001"/>
    </inertial>
    <collision>
      <origin xyz="0 0 0.18"/>
      <geometry><cylinder radius="0.015" length="0.36"/></geometry>
    </collision>
  </link>
</robot>
