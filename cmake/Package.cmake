# "cpack" in the build folder makes one .deb of the installed tree.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The voxhom project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Turns a scan into its effective conductivity, stiffness or permeability, and the
local fields. Holds the command-line tools, the C libraries with their headers,
the Python package and the ParaView plugin.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3, python3-numpy")
# Suggested only: installing python3-paraview would remove a user's libvtk9-dev.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, python3-paraview")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ
                                                GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
