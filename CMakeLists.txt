cmake_minimum_required(VERSION 3.16)
project(arm_ik)

# First, so that too old a Node stops the build at once. Not cached: the user's next step is to change it.
find_program(node_on_path node)
set(node "${node_on_path}")
unset(node_on_path CACHE)
set(node_found "there is no node on PATH")
set(node_version 0)
if(node)
  execute_process(COMMAND "${node}" -p process.versions.node
    OUTPUT_VARIABLE node_version OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(node_found "${node} is ${node_version}")
endif()
file(STRINGS package.json engine REGEX "\"node\": \">=")
string(REGEX MATCH "[0-9.]+" oldest_node "${engine}")
if(node_version VERSION_LESS oldest_node)
  message(FATAL_ERROR
    "arm_ik needs Node.js ${oldest_node} or later, but ${node_found}. Get a newer one from nodejs.org.")
endif()

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(interface_dependencies action_msgs geometry_msgs sensor_msgs shape_msgs std_msgs trajectory_msgs)
foreach(dependency IN LISTS interface_dependencies)
  find_package(${dependency} REQUIRED)
endforeach()

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES ${interface_dependencies})
ament_export_dependencies(rosidl_default_runtime)

# The script skips whatever is up to date, and writes nothing to the source tree.
add_custom_target(${PROJECT_NAME}_javascript ALL
  COMMAND "${node}" "${PROJECT_SOURCE_DIR}/scripts/stage-ros-package.js" "${PROJECT_BINARY_DIR}"
  COMMENT "Building the TypeScript and rclnodejs"
  VERBATIM)

# A copy even with --symlink-install, since these files are built ones. Those of an earlier build go first.
install(CODE "
  file(REMOVE_RECURSE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/node_modules/arm-ik\")
  file(INSTALL \"${PROJECT_BINARY_DIR}/stage/\" DESTINATION \"\${CMAKE_INSTALL_PREFIX}\"
    USE_SOURCE_PERMISSIONS MESSAGE_NEVER)")
install(DIRECTORY config launch urdf DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
install(PROGRAMS scripts/open-rviz.py DESTINATION lib/${PROJECT_NAME} RENAME arm_ik_rviz)

ament_package()
