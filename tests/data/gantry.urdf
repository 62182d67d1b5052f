<?xml version="1.0"?>
<!-- Every kind of joint and of primitive, with a side joint and a bare frame. -->
<robot name="gantry">
  <link name="world"/>
  <joint name="bolt" type="fixed">
    <parent link="world"/><child link="rail"/><origin xyz="0 0 0.8" rpy="0 0 0.3"/>
  </joint>
  <link name="rail">
    <collision><geometry><box size="0.6 0.05 0.05"/></geometry></collision>
  </link>
  <joint name="slide" type="prismatic">
    <parent link="rail"/><child link="carriage"/><origin xyz="0 0 -0.08"/><axis xyz="1 0 0"/>
    <limit lower="-0.3" upper="0.3" velocity="1" effort="400"/>
  </joint>
  <link name="carriage">
    <inertial><mass value="3"/><inertia ixx="0.01" ixy="0" ixz="0" iyy="0.01" iyz="0" izz="0.01"/></inertial>
    <collision><geometry><box size="0.1 0.1 0.08"/></geometry></collision>
  </link>
  <joint name="swivel" type="continuous">
    <parent link="carriage"/><child link="boom"/><origin xyz="0 0 -0.08"/><axis xyz="0 0 1"/>
  </joint>
  <link name="boom">
    <inertial>
      <origin xyz="0.15 0 0" rpy="0.1 0.2 0.3"/><mass value="1.5"/>
      <inertia ixx="0.004" ixy="0" ixz="0" iyy="0.012" iyz="0" izz="0.013"/>
    </inertial>
    <collision>
      <origin xyz="0.15 0 0" rpy="0 1.5708 0"/>
      <geometry><cylinder radius="0.03" length="0.3"/></geometry>
    </collision>
  </link>
  <joint name="tilt" type="revolute">
    <parent link="boom"/><child link="hand"/><origin xyz="0.3 0 0"/><axis xyz="0 1 0"/>
    <limit lower="-0.2" upper="1.4" velocity="4" effort="60"/><dynamics damping="0.1"/>
  </joint>
  <link name="hand">
    <inertial>
      <origin xyz="0.12 0 0"/><mass value="1"/>
      <inertia ixx="0.001" ixy="0" ixz="0" iyy="0.006" iyz="0" izz="0.006"/>
    </inertial>
    <collision>
      <origin xyz="0.12 0 0" rpy="0 1.5708 0"/>
      <geometry><capsule radius="0.02" length="0.2"/></geometry>
    </collision>
  </link>
  <joint name="grip" type="prismatic">
    <parent link="hand"/><child link="finger"/><origin xyz="0.24 0.02 0"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.03" velocity="0.1" effort="10"/>
  </joint>
  <link name="finger">
    <inertial><mass value="0.1"/><inertia ixx="1e-5" ixy="0" ixz="0" iyy="1e-5" iyz="0" izz="1e-5"/></inertial>
    <collision><geometry><sphere radius="0.015"/></geometry></collision>
  </link>
  <joint name="mount" type="fixed">
    <parent link="hand"/><child link="tip"/><origin xyz="0.25 0 0"/>
  </joint>
  <link name="tip"/>
</robot>
