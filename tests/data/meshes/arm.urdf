<robot name="three">
  <link name="base"/>
  <link name="turret"><inertial><origin xyz="0 0 0"/><mass value="1"/><inertia ixx="0.004" iyy="0.004" izz="0.004" ixy="0" ixz="0" iyz="0"/></inertial><collision><geometry><cylinder radius="0.03" length="0.04"/></geometry></collision></link>
  <link name="upper"><inertial><origin xyz="0 0 0.15"/><mass value="1"/><inertia ixx="0.004" iyy="0.004" izz="0.004" ixy="0" ixz="0" iyz="0"/></inertial><collision><origin xyz="0 0 0.15"/><geometry><cylinder radius="0.02" length="0.2"/></geometry></collision></link>
  <link name="fore"><inertial><origin xyz="0 0 0.15"/><mass value="1"/><inertia ixx="0.004" iyy="0.004" izz="0.004" ixy="0" ixz="0" iyz="0"/></inertial><collision><geometry><mesh filename="node_world.dae"/></geometry></collision></link>
  <link name="tip"/>
  <joint name="yaw" type="revolute"><parent link="base"/><child link="turret"/><origin xyz="0 0 0.15"/><axis xyz="0 0 1"/><limit lower="-2.6" upper="2.6" effort="60" velocity="3"/></joint>
  <joint name="shoulder" type="revolute"><parent link="turret"/><child link="upper"/><origin xyz="0 0 0.04"/><axis xyz="0 1 0"/><limit lower="-2.6" upper="2.6" effort="60" velocity="3"/></joint>
  <joint name="elbow" type="revolute"><parent link="upper"/><child link="fore"/><origin xyz="0 0 0.3"/><axis xyz="0 1 0"/><limit lower="-2.6" upper="2.6" effort="60" velocity="3"/></joint>
  <joint name="flange" type="fixed"><parent link="fore"/><child link="tip"/><origin xyz="0 0 0.3"/></joint>
</robot>
