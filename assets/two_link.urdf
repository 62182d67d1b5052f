<?xml version="1.0"?>
<!-- The paper's arm. It moves in the x-y plane, with its base at (0, -0.3) m. Both links are
     0.3 m long, with point masses of 1.5 and 1.0 kg at their far ends. -->
<robot name="two_link">
  <material name="steel"><color rgba="0.55 0.6 0.66 1"/></material>

  <link name="base">
    <visual>
      <origin xyz="0 -0.3 0"/>
      <geometry><cylinder radius="0.03" length="0.04"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <joint name="shoulder" type="continuous">
    <parent link="base"/>
    <child link="upper_arm"/>
    <origin xyz="0 -0.3 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0.3 0 0"/>
      <mass value="1.5"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.15 0 0" rpy="0 1.5707963267949 0"/>
      <geometry><cylinder radius="0.012" length="0.3"/></geometry>
      <material name="steel"/>
    </visual>
    <collision>
      <origin xyz="0.15 0 0" rpy="0 1.5707963267949 0"/>
      <geometry><cylinder radius="0.012" length="0.3"/></geometry>
    </collision>
    <collision>
      <origin xyz="0.3 0 0"/>
      <geometry><sphere radius="0.016"/></geometry>
    </collision>
  </link>

  <joint name="elbow" type="continuous">
    <parent link="upper_arm"/>
    <child link="forearm"/>
    <origin xyz="0.3 0 0"/>
    <axis xyz="0 0 1"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.3 0 0"/>
      <mass value="1.0"/>
      <inertia ixx="0" ixy="0" ixz="0" iyy="0" iyz="0" izz="0"/>
    </inertial>
    <visual>
      <origin xyz="0.15 0 0" rpy="0 1.5707963267949 0"/>
      <geometry><cylinder radius="0.009" length="0.3"/></geometry>
      <material name="steel"/>
    </visual>
    <collision>
      <origin xyz="0.15 0 0" rpy="0 1.5707963267949 0"/>
      <geometry><cylinder radius="0.009" length="0.3"/></geometry>
    </collision>
  </link>

  <joint name="tool_mount" type="fixed">
    <parent link="forearm"/>
    <child link="tool"/>
    <origin xyz="0.3 0 0"/>
  </joint>
  <link name="tool">
    <inertial><mass value="0"/></inertial>
    <visual>
      <geometry><sphere radius="0.009"/></geometry>
      <material name="steel"/>
    </visual>
    <collision>
      <geometry><sphere radius="0.009"/></geometry>
    </collision>
  </link>
</robot>
